package dev.telestion.archives.publish;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.bouncycastle.bcpg.BCPGInputStream;
import org.bouncycastle.bcpg.PacketTags;
import org.bouncycastle.bcpg.SecretKeyPacket;

/** Recognises an exported secret key, armoured or binary. */
final class SecretKeyFiles {
  private static final String ARMOUR = "-----BEGIN PGP PRIVATE KEY BLOCK-----";
  static final int LONGEST_KEY_PACKET = 8_192;

  private SecretKeyFiles() {}

  static boolean startsWithOne(byte[] head) {
    if (new String(head, US_ASCII).startsWith(ARMOUR)) {
      return true;
    }
    try (BCPGInputStream packets = new BCPGInputStream(new ByteArrayInputStream(head))) {
      return packets.nextPacketTag() == PacketTags.SECRET_KEY
          && packets.readPacket() instanceof SecretKeyPacket;
    } catch (IOException | RuntimeException somethingElse) {
      return false;
    }
  }
}
