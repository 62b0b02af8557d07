package dev.telestion.config;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.BadInputException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;

/** Turns the bytes that editors save into text, whatever the locale, and never guesses. */
public final class TextDecoder {
  private static final int SMALL = 256 << 10;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final char DOS_END_OF_FILE = 0x1A;

  private TextDecoder() {}

  public static String decode(byte[] bytes, String name) {
    if (bytes.length > SMALL) {
      // The text is held in several forms for a while.
      Heap.require(5L * bytes.length, name);
    }
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
    text.flip();
    while (text.hasRemaining() && text.get(text.position()) == BYTE_ORDER_MARK) {
      text.position(text.position() + 1);
    }
    if (result.isError()) {
      String cause =
          charset.equals(UTF_8)
              ? "not UTF-8; the file seems to be in a legacy code page such as Windows-1252"
              : "not valid " + charset.name() + "; the file may be cut short";
      throw new BadInputException(
          place(name, text, text.length()) + ": " + cause + ". Save it as UTF-8.");
    }
    if (text.hasRemaining() && text.get(text.limit() - 1) == DOS_END_OF_FILE) {
      text.limit(text.limit() - 1);
    }
    return text.toString();
  }

  /** {@code name:line:column} of an offset, with any kind of line end. */
  public static String place(String name, CharSequence text, int offset) {
    int line = 1;
    int lineStart = 0;
    for (int i = 0; i < offset; i++) {
      char c = text.charAt(i);
      if (c == '\n' || (c == '\r' && (i + 1 == text.length() || text.charAt(i + 1) != '\n'))) {
        line++;
        lineStart = i + 1;
      }
    }
    return name + ":" + line + ":" + (offset - lineStart + 1);
  }

  // Without a byte-order mark, the zero bytes around the first ASCII character tell.
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    int first = bytes[0] & 0xFF;
    int second = bytes[1] & 0xFF;
    boolean littleEndian = (first == 0xFF && second == 0xFE) || (first != 0 && second == 0);
    if (littleEndian) {
      boolean wide = bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0;
      return wide ? Charset.forName("UTF-32LE") : UTF_16LE;
    }
    if (first == 0 && second == 0) {
      return Charset.forName("UTF-32BE");
    }
    return first == 0 || (first == 0xFE && second == 0xFF) ? UTF_16BE : UTF_8;
  }
}
