package dev.telestion.resolver.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a member's work looks like: messages at an address.
 *
 * @param whileAddress if set, output is expected only while messages come there
 */
public record Expectation(String address, Duration within, @Nullable String whileAddress) {
  static @Nullable Expectation read(DescriptorFields member) {
    DescriptorFields fields = member.nested("expect");
    if (fields == null) {
      return null;
    }
    String address = fields.string("address");
    Duration within = fields.duration("within");
    String input = fields.string("while");
    fields.reportUnknown();
    if (member.raw("services") != null) {
      member.error("expect", "goes with one member, not with a whole stack");
    } else if (fields.raw("address") == null
        || fields.raw("within") == null
        || "".equals(address)
        || "".equals(input)) {
      member.error(
          "expect",
          "needs an address and a time, such as {\"address\": \"tm\", \"within\": \"12h\"}");
    } else if (input != null && input.equals(address)) {
      fields.error("while", "must be another address than \"address\"");
    }
    return address == null || within == null ? null : new Expectation(address, within, input);
  }
}
