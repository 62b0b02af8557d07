package dev.telestion.archives.trust;

import java.util.Optional;
import org.bouncycastle.bcpg.PublicKeyAlgorithmTags;
import org.bouncycastle.bcpg.RSAPublicBCPGKey;
import org.bouncycastle.openpgp.PGPPublicKey;

/** Which keys are strong enough, and which hash each needs. */
public final class KeyStrength {
  private static final int MIN_RSA_BITS = 2048;

  private KeyStrength() {}

  /** The key's kind, if that is one that is refused. */
  static Optional<String> weakness(PGPPublicKey key) {
    if (key.getVersion() != 4 && key.getVersion() != 6) {
      return Optional.of("a version " + key.getVersion() + " key");
    }
    if (key.getPublicKeyPacket().getKey() instanceof RSAPublicBCPGKey rsa) {
      int bits = rsa.getModulus().bitLength();
      return bits < MIN_RSA_BITS ? Optional.of("RSA with " + bits + " bits") : Optional.empty();
    }
    return switch (key.getAlgorithm()) {
      case PublicKeyAlgorithmTags.Ed25519, PublicKeyAlgorithmTags.Ed448 -> Optional.empty();
      case PublicKeyAlgorithmTags.EDDSA_LEGACY ->
          key.getVersion() == 4
              ? Optional.empty()
              : Optional.of("a version 6 key in EdDSA's legacy form");
      case PublicKeyAlgorithmTags.ECDSA ->
          key.getBitStrength() >= 256
              ? Optional.empty()
              : Optional.of("ECDSA on a small or unknown curve");
      case PublicKeyAlgorithmTags.DSA -> Optional.of("DSA");
      default -> Optional.of("of algorithm " + key.getAlgorithm());
    };
  }

  /** The least size of the digest in a signature by this key (RFC 9580, 5.2.3.2 to 5.2.3.5). */
  public static int hashBits(PGPPublicKey key) {
    return switch (key.getAlgorithm()) {
      case PublicKeyAlgorithmTags.ECDSA -> Math.min(key.getBitStrength(), 512);
      case PublicKeyAlgorithmTags.EDDSA_LEGACY, PublicKeyAlgorithmTags.Ed25519 -> 256;
      case PublicKeyAlgorithmTags.Ed448 -> 512;
      default -> 224;
    };
  }
}
