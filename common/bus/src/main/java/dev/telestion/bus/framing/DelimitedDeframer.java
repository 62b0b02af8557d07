package dev.telestion.bus.framing;

import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The framings in which one byte ends a frame. Each is decoded where it lies. */
final class DelimitedDeframer extends Deframer {
  private static final int MALFORMED = -1;
  private static final int NOTHING = -2;

  private final byte delimiter;
  private final boolean needsCr;
  private final long longestOnWire;
  private final String malformed;
  private int searched;

  /** Why the bytes up to the next delimiter are skipped, if they are. */
  private @Nullable String skipReason;

  DelimitedDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
    long most = format.maxFrameSize();
    this.delimiter =
        switch (format.framing()) {
          case KISS, SLIP -> FrameEncoding.END;
          case COBS -> 0;
          default -> format.lineEnd().lastByte();
        };
    this.needsCr = delimiter == '\n' && format.lineEnd() == LineEnd.CRLF;
    this.longestOnWire =
        Math.min(
            1 << 30,
            switch (format.framing()) {
              case LINE -> most + 1;
              case COBS -> most + most / 254 + 2;
              case HEX -> 3 * most + 2;
              default -> 2 * most + 2;
            });
    this.malformed =
        "it is not a valid " + format.framing().name().toLowerCase(Locale.ROOT) + " data frame";
    // Unlike the others, KISS also marks where a frame begins. Many modems greet before that.
    this.skipReason = format.framing() == Framing.KISS ? "bytes before the first KISS frame" : null;
  }

  @Override
  void cut() {
    for (int stop = find(position + searched); stop < end; stop = find(position)) {
      if (skipReason == null) {
        deliver(stop);
      } else if (stop > position) {
        skip(0, skipReason);
      }
      skipReason = null;
      position = stop + 1;
      endStretch();
    }
    if (skipReason == null && end - position > longestOnWire) {
      skipReason = tooLong();
    }
    if (skipReason != null && end > position) {
      // A CR stays, as it may be the first half of a line end.
      skip(end - position - (needsCr && buffer[end - 1] == '\r' ? 1 : 0), skipReason);
    }
    searched = end - position;
  }

  private int find(int from) {
    byte[] bytes = buffer;
    for (int i = from; i < end; i++) {
      if (bytes[i] == delimiter && (!needsCr || (i > position && bytes[i - 1] == '\r'))) {
        return i;
      }
    }
    return end;
  }

  private void deliver(int stop) {
    int length =
        switch (format.framing()) {
          case HEX -> fromHex(stop);
          case KISS, SLIP -> unescape(stop);
          case COBS -> unstuff(stop);
          default -> stop - position - (stop > position && buffer[stop - 1] == '\r' ? 1 : 0);
        };
    // A KISS frame begins with its port and its command, which is 0 for data. The others, such as
    // time stamps and status replies, are no telemetry and no loss.
    int header = format.framing() == Framing.KISS ? 1 : 0;
    if (length > 0 && header > 0 && (buffer[position] & 0x0f) != 0) {
      return;
    }
    if (length == MALFORMED) {
      skip(0, malformed);
    } else if (length - header > format.maxFrameSize()) {
      skip(0, tooLong());
    } else if (length != NOTHING) {
      emit(position + header, length - header);
    }
  }

  private int fromHex(int stop) {
    byte[] bytes = buffer;
    int out = position;
    for (int i = position; i < stop; i++) {
      if (i + 1 < stop
          && HexFormat.isHexDigit(bytes[i] & 0xff)
          && HexFormat.isHexDigit(bytes[i + 1] & 0xff)) {
        bytes[out++] = (byte) (nibble(bytes[i]) << 4 | nibble(bytes[++i]));
      } else if (bytes[i] != ' ' && bytes[i] != '\r' && bytes[i] != '\n' && bytes[i] != '\t') {
        return MALFORMED;
      }
    }
    return out == position ? NOTHING : out - position;
  }

  private static int nibble(byte digit) {
    return (digit & 0x0f) + 9 * (digit >> 6);
  }

  private int unescape(int stop) {
    byte[] bytes = buffer;
    int out = position;
    for (int i = position; i < stop; i++) {
      byte value = bytes[i];
      if (value == FrameEncoding.ESCAPE) {
        // The delimiter lies at the stop, and is no valid second byte.
        byte second = bytes[++i];
        if (second != FrameEncoding.ESCAPED_END && second != FrameEncoding.ESCAPED_ESCAPE) {
          return MALFORMED;
        }
        value = second == FrameEncoding.ESCAPED_END ? FrameEncoding.END : FrameEncoding.ESCAPE;
      }
      bytes[out++] = value;
    }
    return out == position ? NOTHING : out - position;
  }

  private int unstuff(int stop) {
    int out = position;
    for (int i = position; i < stop; ) {
      int code = buffer[i] & 0xff;
      if (i + code > stop) {
        return MALFORMED;
      }
      System.arraycopy(buffer, i + 1, buffer, out, code - 1);
      out += code - 1;
      i += code;
      if (code < 255 && i < stop) {
        buffer[out++] = 0;
      }
    }
    return stop == position ? NOTHING : out - position;
  }
}
