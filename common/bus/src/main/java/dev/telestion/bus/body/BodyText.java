package dev.telestion.bus.body;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Tells a message that is text from one that is binary. */
public final class BodyText {
  private BodyText() {}

  /** Null unless the bytes are UTF-8 without other control characters than tabs and line ends. */
  public static @Nullable String of(byte[] bytes) {
    for (byte value : bytes) {
      if ((value >= 0 && value < ' ' && value != '\t' && value != '\n' && value != '\r')
          || value == 0x7f) {
        return null;
      }
    }
    String text = new String(bytes, UTF_8);
    return text.indexOf(0xfffd) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes) ? text : null;
  }

  /** The fields {@code text} or {@code hex} of a body on the bus, with its secrets masked. */
  public static Map<String, String> describe(
      byte[] bytes, boolean knownText, UnaryOperator<String> mask) {
    String text = knownText ? new String(bytes, UTF_8) : of(bytes);
    return text == null
        ? Map.of("hex", HexFormat.of().formatHex(bytes))
        : Map.of("text", mask.apply(text));
  }
}
