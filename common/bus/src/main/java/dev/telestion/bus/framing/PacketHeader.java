package dev.telestion.bus.framing;

import org.jspecify.annotations.Nullable;

/**
 * The primary header of a CCSDS space packet (CCSDS 133.0-B).
 *
 * @param id the type, the secondary header flag and the APID
 * @param length of the whole packet
 */
record PacketHeader(int id, int sequenceFlags, int count, int length) {
  static final int SIZE = 6;

  static final int COUNTS = 1 << 14;

  /** Null if the version is not that of a space packet. */
  static @Nullable PacketHeader read(byte[] bytes, int at) {
    if ((bytes[at] & 0xe0) != 0) {
      return null;
    }
    int sequence = word(bytes, at + 2);
    // The last two bytes hold the length of the data field, less one.
    return new PacketHeader(
        word(bytes, at), sequence / COUNTS, sequence % COUNTS, SIZE + word(bytes, at + 4) + 1);
  }

  /** Whether the bytes are one whole packet, or several. */
  static boolean arePackets(byte[] bytes) {
    int at = 0;
    while (at + SIZE <= bytes.length) {
      PacketHeader header = read(bytes, at);
      if (header == null) {
        return false;
      }
      at += header.length;
    }
    return at > 0 && at == bytes.length;
  }

  /** Most packets are. It sets two bits that zeros, small readings and text leave clear. */
  boolean isUnsegmented() {
    return sequenceFlags == 3;
  }

  boolean isAllZeros() {
    return id == 0 && sequenceFlags == 0 && count == 0 && length == SIZE + 1;
  }

  PacketHeader successor() {
    return new PacketHeader(id, sequenceFlags, (count + 1) % COUNTS, length);
  }

  /** How many packets of its APID have been sent since the one with that count. */
  int countedSince(int earlierCount) {
    return Math.floorMod(count - earlierCount, COUNTS);
  }

  private static int word(byte[] bytes, int at) {
    return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
  }
}
