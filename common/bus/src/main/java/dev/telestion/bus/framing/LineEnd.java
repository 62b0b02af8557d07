package dev.telestion.bus.framing;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** What ends a frame of the framings line and hex. */
public enum LineEnd {
  /** When it is read, a CR before it is left out too. */
  LF("\n"),
  CRLF("\r\n"),
  CR("\r");

  private final String text;

  LineEnd(String text) {
    this.text = text;
  }

  public byte[] bytes() {
    return text.getBytes(US_ASCII);
  }

  byte lastByte() {
    return (byte) text.charAt(text.length() - 1);
  }

  boolean endsAt(byte[] bytes, int end) {
    return end >= text.length()
        && bytes[end - 1] == lastByte()
        && (this != CRLF || bytes[end - 2] == '\r');
  }
}
