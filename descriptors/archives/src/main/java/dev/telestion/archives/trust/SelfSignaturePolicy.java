package dev.telestion.archives.trust;

import java.time.Instant;
import java.util.Date;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.openpgp.api.OpenPGPPolicy;

/**
 * The algorithms that a key's self-signatures may use. Bouncy Castle's default policy says much the
 * same, but loads all of the JDK's locale data to parse its dates.
 */
final class SelfSignaturePolicy implements OpenPGPPolicy {
  // Keys that were made with the defaults of their day stay usable (RFC 9580, 9.5).
  private static final Instant END_OF_OLD_HASHES =
      Instant.ofEpochSecond(1_675_209_600); // 2023-02-01

  @Override
  public boolean isAcceptableCertificationSignatureHashAlgorithm(int id, Date created) {
    boolean old = id == HashAlgorithmTags.SHA1 || id == HashAlgorithmTags.RIPEMD160;
    return old
        ? created.toInstant().isBefore(END_OF_OLD_HASHES)
        : isAcceptableDocumentSignatureHashAlgorithm(id, created);
  }

  @Override
  public boolean isAcceptableRevocationSignatureHashAlgorithm(int id, Date created) {
    return true;
  }

  @Override
  public boolean isAcceptableDocumentSignatureHashAlgorithm(int id, Date created) {
    return HashAlgorithm.of(id).filter(hash -> hash.bits >= HashAlgorithm.SHA_224.bits).isPresent();
  }

  /** {@link KeyStrength} judges keys, and says why. */
  @Override
  public boolean isAcceptablePublicKeyStrength(int algorithm, int bits) {
    return true;
  }

  @Override
  public int getDefaultCertificationSignatureHashAlgorithm() {
    return HashAlgorithmTags.SHA512;
  }

  @Override
  public int getDefaultDocumentSignatureHashAlgorithm() {
    return HashAlgorithmTags.SHA512;
  }

  @Override
  public boolean isAcceptableSymmetricKeyAlgorithm(int id) {
    return false;
  }

  @Override
  public int getDefaultSymmetricKeyAlgorithm() {
    return SymmetricKeyAlgorithmTags.AES_256;
  }

  @Override
  public OpenPGPNotationRegistry getNotationRegistry() {
    return new OpenPGPNotationRegistry();
  }
}
