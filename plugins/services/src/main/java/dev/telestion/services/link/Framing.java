package dev.telestion.services.link;

/** How frames are told apart in a byte stream. */
enum Framing {
  /** Not at all: each read is a frame. */
  RAW,
  /** Each ends with LF or CR LF, which is not part of it. */
  LINE,
  /** Each follows its big-endian length, which is not part of it. */
  LENGTH,
  /** CCSDS space packets, which keep their primary header. */
  CCSDS
}
