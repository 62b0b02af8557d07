package dev.telestion.bus.framing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.bus.framing.FrameFormat.UnfitFrame;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;

/** Puts frames into their form on the wire. */
final class FrameEncoding {
  // KISS has taken these from SLIP.
  static final byte END = (byte) 0xC0;
  static final byte ESCAPE = (byte) 0xDB;
  static final byte ESCAPED_END = (byte) 0xDC;
  static final byte ESCAPED_ESCAPE = (byte) 0xDD;

  private FrameEncoding() {}

  static byte[] encode(FrameFormat format, byte[] frame) throws UnfitFrame {
    return switch (format.framing()) {
      case RAW -> frame;
      case LINE ->
          format.lineEnd().endsAt(frame, frame.length) ? frame : withLineEnd(format, frame);
      case HEX -> withLineEnd(format, HexFormat.of().formatHex(frame).getBytes(US_ASCII));
      case LENGTH -> withLength(format, frame);
      case CCSDS ->
          checked(
              frame,
              PacketHeader.arePackets(frame),
              "it is no CCSDS packet: its version or its length field is wrong");
      case SYNC ->
          checked(
              frame,
              isSyncFrame(format, frame),
              "it does not begin with syncWord, or its length is wrong");
      case KISS -> escaped(new byte[] {END, 0}, frame);
      case SLIP ->
          escaped(new byte[] {END}, checked(frame, frame.length > 0, "SLIP has no empty frames"));
      case COBS -> stuffed(frame);
    };
  }

  private static byte[] checked(byte[] frame, boolean fits, String otherwise) throws UnfitFrame {
    if (!fits) {
      throw new UnfitFrame(otherwise);
    }
    return frame;
  }

  private static boolean isSyncFrame(FrameFormat format, byte[] frame) {
    byte[] word = HexFormat.of().parseHex(format.syncWord());
    return frame.length >= format.syncHeader()
        && Arrays.equals(word, 0, word.length, frame, 0, word.length)
        && format.syncLength(frame, 0) == frame.length;
  }

  private static byte[] withLineEnd(FrameFormat format, byte[] text) {
    byte[] ending = format.lineEnd().bytes();
    byte[] line = Arrays.copyOf(text, text.length + ending.length);
    System.arraycopy(ending, 0, line, text.length, ending.length);
    return line;
  }

  private static byte[] withLength(FrameFormat format, byte[] frame) throws UnfitFrame {
    int prefix = format.lengthBytes();
    if (frame.length >= 1L << (8 * prefix)) {
      throw new UnfitFrame("too long for a length of " + prefix + " bytes (lengthBytes)");
    }
    byte[] wire = new byte[prefix + frame.length];
    for (int i = 0; i < prefix; i++) {
      wire[format.byteOrder().equals(ByteOrder.BIG_ENDIAN) ? prefix - 1 - i : i] =
          (byte) (frame.length >>> (8 * i));
    }
    System.arraycopy(frame, 0, wire, prefix, frame.length);
    return wire;
  }

  private static byte[] escaped(byte[] opening, byte[] frame) {
    byte[] wire = Arrays.copyOf(opening, opening.length + 2 * frame.length + 1);
    int length = opening.length;
    for (byte value : frame) {
      if (value == END || value == ESCAPE) {
        wire[length++] = ESCAPE;
      }
      wire[length++] = value == END ? ESCAPED_END : value == ESCAPE ? ESCAPED_ESCAPE : value;
    }
    wire[length] = END;
    return Arrays.copyOf(wire, length + 1);
  }

  private static byte[] stuffed(byte[] frame) {
    byte[] wire = new byte[frame.length + frame.length / 254 + 2];
    int code = 0;
    int length = 1;
    for (int i = 0; i < frame.length; i++) {
      if (frame[i] != 0) {
        wire[length++] = frame[i];
      }
      if (frame[i] == 0 || (length - code == 255 && i < frame.length - 1)) {
        wire[code] = (byte) (length - code);
        code = length++;
      }
    }
    wire[code] = (byte) (length - code);
    return Arrays.copyOf(wire, length + 1);
  }
}
