package dev.telestion.bus.framing;

import dev.telestion.common.Quantities;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A framing with its settings. Bad ones throw {@link IllegalArgumentException}.
 *
 * @param syncWord in hex
 * @param frameLength of a sync frame, or 0 if a field at {@code lengthOffset} gives it
 */
public record FrameFormat(
    Framing framing,
    int maxFrameSize,
    int lengthBytes,
    ByteOrder byteOrder,
    String syncWord,
    int frameLength,
    int lengthOffset,
    int lengthAdjust,
    LineEnd lineEnd) {
  public static final List<String> KEYS =
      List.of(
          "framing",
          "maxFrameSize",
          "lengthBytes",
          "byteOrder",
          "syncWord",
          "frameLength",
          "lengthOffset",
          "lengthAdjust",
          "lineEnd");

  private static final int LARGEST = 1 << 30;

  /** Reads the {@link #KEYS}, whose values may be text or numbers. */
  public static FrameFormat of(Function<String, @Nullable Object> settings, Framing usual) {
    Function<String, Optional<String>> text =
        key -> Optional.ofNullable(settings.apply(key)).map(value -> value.toString().strip());
    Framing framing = text.apply("framing").map(FrameFormat::framing).orElse(usual);
    long maxFrameSize =
        text.apply("maxFrameSize")
            .map(size -> Quantities.sizeSetting("maxFrameSize", size, LARGEST))
            .orElse(1L << 20);
    String order = text.apply("byteOrder").orElse("big").toLowerCase(Locale.ROOT);
    String syncWord = text.apply("syncWord").orElse("").replaceAll("(?i)0x|\\s", "");
    require(order.matches("big|little"), "byteOrder must be big or little");
    String lineEnd = text.apply("lineEnd").orElse("lf").toUpperCase(Locale.ROOT);
    require(lineEnd.matches("LF|CRLF|CR"), "lineEnd must be lf, crlf or cr");
    FrameFormat format =
        new FrameFormat(
            framing,
            (int) maxFrameSize,
            whole(text, "lengthBytes", 1, 4).orElse(4),
            order.equals("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
            syncWord,
            whole(text, "frameLength", 1, maxFrameSize).orElse(0),
            whole(text, "lengthOffset", 0, maxFrameSize).orElse(-1),
            whole(text, "lengthAdjust", -LARGEST, LARGEST).orElse(0),
            LineEnd.valueOf(lineEnd));
    if (framing == Framing.SYNC) {
      require(
          syncWord.matches("(\\p{XDigit}{2}){1,64}"),
          "the framing sync needs a syncWord of whole bytes in hex, such as \"1ACFFC1D\"");
      require(
          (format.frameLength > 0) != (format.lengthOffset >= 0),
          "the framing sync needs either frameLength, or lengthOffset with lengthBytes");
      require(
          format.frameLength == 0 || format.frameLength >= syncWord.length() / 2,
          "frameLength counts the whole frame, so it cannot be shorter than syncWord");
    }
    return format;
  }

  public Deframer newDeframer(FrameSink sink) {
    return switch (framing) {
      case RAW -> new RawDeframer(this, sink);
      case LENGTH -> new LengthDeframer(this, sink);
      case CCSDS -> new CcsdsDeframer(this, sink);
      case SYNC -> new SyncDeframer(this, sink);
      case LINE, HEX, KISS, SLIP, COBS -> new DelimitedDeframer(this, sink);
    };
  }

  /** The frame as it goes on the wire, which may be the same array. */
  public byte[] encode(byte[] frame) throws UnfitFrame {
    return FrameEncoding.encode(this, frame);
  }

  /** A frame that this format cannot carry. The message says why, in the same words for each. */
  public static final class UnfitFrame extends Exception {
    UnfitFrame(String reason) {
      super(reason, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    }

    public String reason() {
      return String.valueOf(getMessage());
    }
  }

  long readLength(byte[] bytes, int at) {
    long length = 0;
    for (int i = 0; i < lengthBytes; i++) {
      length =
          length << 8
              | (bytes[at + (byteOrder.equals(ByteOrder.BIG_ENDIAN) ? i : lengthBytes - 1 - i)]
                  & 0xff);
    }
    return length;
  }

  /** How many bytes of a sync frame it takes to know its length. */
  int syncHeader() {
    return Math.max(syncWord.length() / 2, frameLength > 0 ? 0 : lengthOffset + lengthBytes);
  }

  long syncLength(byte[] bytes, int start) {
    return frameLength > 0
        ? frameLength
        : readLength(bytes, start + lengthOffset) + lengthOffset + lengthBytes + lengthAdjust;
  }

  private static Framing framing(String name) {
    return Stream.of(Framing.values())
        .filter(known -> known.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "framing must be one of "
                        + Arrays.toString(Framing.values()).toLowerCase(Locale.ROOT)));
  }

  private static Optional<Integer> whole(
      Function<String, Optional<String>> settings, String key, long least, long most) {
    return settings
        .apply(key)
        .map(
            text -> {
              require(
                  text.matches("-?\\d{1,10}")
                      && Long.parseLong(text) >= least
                      && Long.parseLong(text) <= most,
                  key + " must be between " + least + " and " + most);
              return Integer.parseInt(text);
            });
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
