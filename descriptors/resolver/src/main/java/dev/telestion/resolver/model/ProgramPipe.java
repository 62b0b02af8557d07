package dev.telestion.resolver.model;

import dev.telestion.bus.framing.FrameFormat;
import dev.telestion.bus.framing.Framing;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.JsonValues;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A program's stdin or stdout as an event-bus address.
 *
 * @param maxAge how long a message may wait for the program; null for no limit, and for stdout
 */
public record ProgramPipe(String address, FrameFormat format, @Nullable Duration maxAge) {
  /** From an address, or from an object with {@code address} and the framing keys. */
  static @Nullable ProgramPipe read(DescriptorFields fields, String name) {
    if (fields.raw(name) instanceof String address && !address.isEmpty()) {
      return new ProgramPipe(address, FrameFormat.of(key -> null, Framing.LINE), null);
    }
    Map<String, @Nullable Object> object = JsonValues.asObject(fields.raw(name));
    if (object == null || !(object.get("address") instanceof String address) || address.isEmpty()) {
      if (fields.raw(name) != null) {
        fields.error(name, "must be an address, or an object with \"address\" and \"framing\"");
      }
      return null;
    }
    DescriptorFields pipe = fields.element(object, name);
    Stream.concat(Stream.of("address"), FrameFormat.KEYS.stream()).forEach(pipe::raw);
    Duration maxAge = name.equals("stdin") ? pipe.duration("maxAge") : null;
    pipe.reportUnknown();
    try {
      return new ProgramPipe(address, FrameFormat.of(object::get, Framing.LINE), maxAge);
    } catch (IllegalArgumentException | ServiceFailure e) {
      pipe.error(e.getMessage() + ".");
      return null;
    }
  }
}
