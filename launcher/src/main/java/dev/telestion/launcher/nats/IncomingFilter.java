package dev.telestion.launcher.nats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.nats.client.support.IncomingHeadersProcessor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Mends the headers of incoming messages. A server passes on any bytes there, and the client's
 * reader dies of those that it does not like. Everything else passes unchanged.
 */
final class IncomingFilter {
  interface Source {
    int read(byte[] bytes, int offset, int length) throws IOException;
  }

  private static final int LONGEST_LINE = 1 << 20;
  private static final int LONGEST_HEADERS = 64 << 20;

  private final Source source;
  private byte[] buffer = new byte[64 << 10];
  private int start;
  private int end;

  /** How many bytes from the start on are known to be fine. They need not have come yet. */
  private long passing;

  IncomingFilter(Source source) {
    this.source = source;
  }

  /** Blocks only until it has something. */
  int read(byte[] target, int offset, int length) throws IOException {
    while (true) {
      while (passing < end - start && inspect(start + (int) passing)) {
        // Each turn passes one more operation.
      }
      int ready = (int) Math.min(Math.min(passing, end - start), length);
      if (ready > 0) {
        System.arraycopy(buffer, start, target, offset, ready);
        start += ready;
        passing -= ready;
        return ready;
      } else if (!fill()) {
        return -1;
      }
    }
  }

  /** Returns false if the operation that begins there cannot be judged yet. */
  private boolean inspect(int at) throws IOException {
    int lineEnd = at;
    while (lineEnd < end && buffer[lineEnd] != '\n') {
      lineEnd++;
    }
    if (lineEnd == end) {
      if (end - at > LONGEST_LINE) {
        throw new IOException("it does not speak NATS");
      }
      return false;
    }
    int body = lineEnd + 1;
    if (buffer[at] == 'H' && body - at > 5) {
      return inspectHeaders(at, body);
    }
    passing += body - at + (buffer[at] == 'M' ? lastNumber(at, lineEnd - 1) + 2 : 0);
    return true;
  }

  /** The line is {@code HMSG subject sid [reply] headerBytes totalBytes}. */
  private boolean inspectHeaders(int at, int body) throws IOException {
    int second = spaceBefore(at, body - 2);
    long total = lastNumber(at, body - 2);
    long size = lastNumber(at, second);
    if (size > Math.min(total, LONGEST_HEADERS)) {
      throw new IOException("it does not speak NATS");
    }
    if (body + size > end) {
      return false;
    }
    int rest = body + (int) size;
    byte[] headers = Arrays.copyOfRange(buffer, body, rest);
    if (isReadable(headers)) {
      passing += body - at + total + 2;
      return true;
    }
    String mended = mend(new String(headers, ISO_8859_1));
    byte[] head =
        (new String(buffer, at, spaceBefore(at, second) - at, ISO_8859_1)
                + " "
                + mended.length()
                + " "
                + (total - size + mended.length())
                + "\r\n"
                + mended)
            .getBytes(ISO_8859_1);
    byte[] joined =
        ByteBuffer.allocate(Math.max(buffer.length, at + head.length + end - rest))
            .put(buffer, 0, at)
            .put(head)
            .put(buffer, rest, end - rest)
            .array();
    end += at + head.length - rest;
    buffer = joined;
    passing += head.length + total - size + 2;
    return true;
  }

  private static boolean isReadable(byte[] headers) {
    try {
      var unused = new IncomingHeadersProcessor(headers);
      return true;
    } catch (RuntimeException e) {
      return false;
    }
  }

  /** Percent-encodes what is not printable ASCII, and leaves out a line that is no header. */
  private static String mend(String headers) {
    StringBuilder mended = new StringBuilder("NATS/1.0\r\n");
    for (String line : headers.split("\r\n", -1)) {
      if (line.matches("(?s)[^:\\s]+:.*")) {
        line.chars()
            .forEach(
                c ->
                    mended.append(
                        c >= ' ' && c < 127
                            ? String.valueOf((char) c)
                            : "%" + HexFormat.of().withUpperCase().toHexDigits((byte) c)));
        mended.append("\r\n");
      }
    }
    return isReadable((mended + "\r\n").getBytes(ISO_8859_1))
        ? mended + "\r\n"
        : "NATS/1.0\r\n\r\n";
  }

  private int spaceBefore(int from, int to) {
    int at = to - 1;
    while (at > from && buffer[at] != ' ') {
      at--;
    }
    return Math.max(at, from);
  }

  private long lastNumber(int from, int to) throws IOException {
    long number = 0;
    for (int i = spaceBefore(from, to) + 1; i < to; i++) {
      if (buffer[i] < '0' || buffer[i] > '9' || number > Integer.MAX_VALUE) {
        throw new IOException("it does not speak NATS");
      }
      number = number * 10 + buffer[i] - '0';
    }
    return number;
  }

  private boolean fill() throws IOException {
    byte[] next = end - start > buffer.length / 2 ? new byte[2 * buffer.length] : buffer;
    System.arraycopy(buffer, start, next, 0, end - start);
    buffer = next;
    end -= start;
    start = 0;
    int length = source.read(buffer, end, buffer.length - end);
    end += Math.max(0, length);
    return length >= 0;
  }
}
