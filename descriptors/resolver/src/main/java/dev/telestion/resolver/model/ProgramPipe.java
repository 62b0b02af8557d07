package dev.telestion.resolver.model;

import dev.telestion.bus.framing.FrameFormat;
import dev.telestion.bus.framing.Framing;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.JsonValues;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A program's stdin or stdout on the event bus.
 *
 * @param addresses one for stdout
 * @param isJsonLines whether each line is an object with a message's time, address and body
 * @param maxAge how long a message may wait for the program; null for no limit, and for stdout
 */
public record ProgramPipe(
    List<String> addresses, FrameFormat format, boolean isJsonLines, @Nullable Duration maxAge) {
  /** A frame of the usual limit still fits once it is escaped. */
  private static final Map<String, Object> JSON_LINES =
      Map.of("framing", "line", "maxFrameSize", "8MiB");

  /** From an address, or from an object with {@code address} and the framing keys. */
  static @Nullable ProgramPipe read(DescriptorFields fields, String name) {
    Object given = fields.raw(name);
    Map<String, @Nullable Object> object = JsonValues.asObject(given);
    Object address = object == null ? given : object.get("address");
    List<?> addresses =
        address instanceof List<?> several && object != null && name.equals("stdin")
            ? several
            : Collections.singletonList(address);
    if (addresses.isEmpty()
        || !addresses.stream().allMatch(one -> one instanceof String text && !text.isEmpty())) {
      if (given != null) {
        fields.error(
            name,
            "must be an address, or an object with \"address\" and \"framing\""
                + (address instanceof List ? ". Only the \"address\" of stdin may be a list" : ""));
      }
      return null;
    }
    List<String> names = addresses.stream().map(String::valueOf).distinct().toList();
    if (object == null) {
      return new ProgramPipe(
          names, FrameFormat.of(key -> null, Framing.LINE), /* isJsonLines= */ false, null);
    }
    DescriptorFields pipe = fields.element(object, name);
    Stream.concat(Stream.of("address"), FrameFormat.KEYS.stream()).forEach(pipe::raw);
    Duration maxAge = name.equals("stdin") ? pipe.duration("maxAge") : null;
    pipe.reportUnknown();
    boolean isJsonLines = "jsonl".equalsIgnoreCase(String.valueOf(object.get("framing")).strip());
    Function<String, @Nullable Object> settings =
        key ->
            isJsonLines && (key.equals("framing") || object.get(key) == null)
                ? JSON_LINES.get(key)
                : object.get(key);
    try {
      return new ProgramPipe(names, FrameFormat.of(settings, Framing.LINE), isJsonLines, maxAge);
    } catch (IllegalArgumentException | ServiceFailure e) {
      pipe.error(e.getMessage() + ".");
      return null;
    }
  }

  /** That of stdout. */
  public String address() {
    return addresses.get(0);
  }
}
