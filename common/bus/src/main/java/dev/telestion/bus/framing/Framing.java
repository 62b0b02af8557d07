package dev.telestion.bus.framing;

public enum Framing {
  /** None: each read is a frame. */
  RAW,
  /** Each ends with a {@link LineEnd}, which is not part of it. */
  LINE,
  /** Each follows its length, which is not part of it. */
  LENGTH,
  /** CCSDS space packets, which keep their primary header. */
  CCSDS,
  /** A line of hex digits. */
  HEX,
  KISS,
  /** RFC 1055. */
  SLIP,
  /** Consistent overhead byte stuffing, ended by a zero. */
  COBS,
  /** Each begins with a sync word, which is part of it. */
  SYNC
}
