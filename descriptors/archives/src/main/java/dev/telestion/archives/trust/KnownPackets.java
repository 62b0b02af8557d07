package dev.telestion.archives.trust;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.bcpg.PacketTags;
import org.bouncycastle.openpgp.PGPSignature;
import org.jspecify.annotations.Nullable;

/**
 * Leaves out the packets in an unknown version or algorithm (RFC 9580, 5.2.5 and 10.1). Bouncy
 * Castle gives up on a whole file, or on the rest of a key with its revocation, at the first.
 */
final class KnownPackets {
  private static final Set<Integer> ALGORITHMS =
      Set.of(1, 2, 3, 16, 17, 18, 19, 20, 22, 25, 26, 27, 28);
  private static final int LAST_KNOWN_TAG = PacketTags.PADDING;

  private record Packet(int tag, int start, int bodyStart, int end) {}

  private KnownPackets() {}

  /** Whatever cannot be cut into packets is passed on, for the parser to complain of. */
  static byte[] of(byte[] block) {
    ByteArrayOutputStream known = new ByteArrayOutputStream(block.length);
    boolean inUnknownKey = false;
    boolean inUnknownSubkey = false;
    int position = 0;
    for (Packet packet = packetAt(block, 0); packet != null; packet = packetAt(block, position)) {
      position = packet.end();
      byte[] body =
          Arrays.copyOfRange(
              block, packet.bodyStart(), Math.min(packet.end(), packet.bodyStart() + 20));
      boolean keep = packet.tag() <= LAST_KNOWN_TAG;
      switch (packet.tag()) {
        case PacketTags.PUBLIC_KEY, PacketTags.SECRET_KEY -> {
          inUnknownKey = !isKnownKey(body);
          inUnknownSubkey = false;
        }
        case PacketTags.PUBLIC_SUBKEY, PacketTags.SECRET_SUBKEY ->
            inUnknownSubkey = !isKnownKey(body);
        case PacketTags.SIGNATURE -> keep = isKnownSignature(body);
        default -> {}
      }
      // A revocation that was appended to a file follows whatever came last.
      boolean revokes =
          packet.tag() == PacketTags.SIGNATURE && byteAt(body, 1) == PGPSignature.KEY_REVOCATION;
      if (keep && (revokes || !(inUnknownKey || inUnknownSubkey))) {
        known.write(block, packet.start(), packet.end() - packet.start());
      }
    }
    known.write(block, position, block.length - position);
    return known.toByteArray();
  }

  /** What is unknown about the block's first packet, if that is such a signature. */
  static Optional<String> unknownSignature(byte[] block) {
    Packet packet = packetAt(block, 0);
    if (packet == null || packet.tag() != PacketTags.SIGNATURE) {
      return Optional.empty();
    }
    byte[] body = Arrays.copyOfRange(block, packet.bodyStart(), packet.end());
    int version = byteAt(body, 0);
    return isKnownSignature(body)
        ? Optional.empty()
        : Optional.of(
            version == 4 || version == 6
                ? "the algorithm " + byteAt(body, 2)
                : "version " + version);
  }

  private static boolean isKnownKey(byte[] body) {
    int version = byteAt(body, 0);
    return version == 2
        || version == 3
        || ((version == 4 || version == 6) && ALGORITHMS.contains(byteAt(body, 5)));
  }

  private static boolean isKnownSignature(byte[] body) {
    int version = byteAt(body, 0);
    return Set.of(2, 3, 4, 6).contains(version)
        && ALGORITHMS.contains(byteAt(body, version < 4 ? 15 : 2));
  }

  /** Null unless a whole packet of a stated length starts there (RFC 9580, 4.2). */
  private static @Nullable Packet packetAt(byte[] block, int start) {
    int header = byteAt(block, start);
    int first = byteAt(block, start + 1);
    boolean legacy = (header & 0x40) == 0;
    if (header < 0x80 || (legacy ? (header & 3) == 3 : first >= 224 && first < 255)) {
      return null;
    }
    int lengthBytes = legacy ? 1 << (header & 3) : first < 192 ? 1 : first < 224 ? 2 : 5;
    long length = 0;
    for (int i = lengthBytes == 5 ? 2 : 1; i <= lengthBytes; i++) {
      length = length << 8 | byteAt(block, start + i);
    }
    if (!legacy && lengthBytes == 2) {
      length += 192 - (192 << 8);
    }
    int bodyStart = start + 1 + lengthBytes;
    return bodyStart + length > block.length
        ? null
        : new Packet(
            legacy ? (header >> 2) & 0x0f : header & 0x3f,
            start,
            bodyStart,
            (int) (bodyStart + length));
  }

  private static int byteAt(byte[] bytes, int index) {
    return index < bytes.length ? bytes[index] & 0xff : 0;
  }
}
