package dev.telestion.archives.publish;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.archives.trust.Armour;
import dev.telestion.archives.trust.Fingerprint;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.Date;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.PublicKeyAlgorithmTags;
import org.bouncycastle.bcpg.PublicKeyPacket;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.bouncycastle.crypto.generators.Ed25519KeyPairGenerator;
import org.bouncycastle.crypto.params.Ed25519KeyGenerationParameters;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPKeyPair;
import org.bouncycastle.openpgp.PGPKeyRingGenerator;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketVector;
import org.bouncycastle.openpgp.operator.PBESecretKeyEncryptor;
import org.bouncycastle.openpgp.operator.PGPContentSignerBuilder;
import org.bouncycastle.openpgp.operator.PGPDigestCalculatorProvider;
import org.bouncycastle.openpgp.operator.bc.BcPBESecretKeyEncryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentSignerBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;
import org.bouncycastle.openpgp.operator.bc.BcPGPKeyPair;

/** Makes a signing key: Ed25519 in the v4 form, which every GnuPG since 2.1 reads. */
public final class KeyGenerator {
  // The highest count that a key can state: 65 million bytes hashed for each guess.
  private static final int PASSPHRASE_WORK = 0xff;

  private final Clock clock;

  /** The texts of a new key's three files. {@code toString} shows none of them. */
  public record NewKey(
      Fingerprint fingerprint, String publicKey, String secretKey, String revocation) {
    @Override
    public String toString() {
      return fingerprint.hex();
    }
  }

  public KeyGenerator(Clock clock) {
    this.clock = clock;
  }

  /** A lifetime of zero means for ever; an empty passphrase leaves the secret key unprotected. */
  public NewKey generate(String userId, Duration lifetime, char[] passphrase) {
    try {
      Date now = Date.from(clock.instant());
      Ed25519KeyPairGenerator generator = new Ed25519KeyPairGenerator();
      generator.init(new Ed25519KeyGenerationParameters(new SecureRandom()));
      PGPKeyPair pair =
          new BcPGPKeyPair(
              PublicKeyPacket.VERSION_4,
              PublicKeyAlgorithmTags.EDDSA_LEGACY,
              generator.generateKeyPair(),
              now);
      PGPDigestCalculatorProvider digests = new BcPGPDigestCalculatorProvider();
      PBESecretKeyEncryptor encryptor =
          passphrase.length == 0
              ? null
              : new BcPBESecretKeyEncryptorBuilder(
                      SymmetricKeyAlgorithmTags.AES_256,
                      digests.get(HashAlgorithmTags.SHA256),
                      PASSPHRASE_WORK)
                  .build(passphrase);
      PGPKeyRingGenerator rings =
          new PGPKeyRingGenerator(
              PGPSignature.POSITIVE_CERTIFICATION,
              pair,
              userId,
              digests.get(HashAlgorithmTags.SHA1),
              properties(pair, now, lifetime),
              null,
              signer(pair),
              encryptor);
      return new NewKey(
          Fingerprint.of(pair.getPublicKey().getFingerprint()),
          armoured(rings.generatePublicKeyRing().getEncoded()),
          armoured(rings.generateSecretKeyRing().getEncoded()),
          revocation(pair, now));
    } catch (PGPException | IOException e) {
      throw new IllegalStateException("Cannot make a key", e);
    }
  }

  private static PGPSignatureSubpacketVector properties(
      PGPKeyPair pair, Date now, Duration lifetime) {
    PGPSignatureSubpacketGenerator hashed = FileSigner.stamp(pair.getPublicKey(), now);
    hashed.setKeyFlags(true, KeyFlags.CERTIFY_OTHER | KeyFlags.SIGN_DATA);
    hashed.setPreferredHashAlgorithms(
        false, new int[] {HashAlgorithmTags.SHA256, HashAlgorithmTags.SHA512});
    if (!lifetime.isZero()) {
      hashed.setKeyExpirationTime(true, Math.max(1, lifetime.toSeconds()));
    }
    return hashed.generate();
  }

  // Like GnuPG's, it is disarmed by a colon, so that trusting its folder does not revoke the key.
  private static String revocation(PGPKeyPair pair, Date now) throws PGPException, IOException {
    PGPSignatureGenerator generator = new PGPSignatureGenerator(signer(pair), pair.getPublicKey());
    generator.init(PGPSignature.KEY_REVOCATION, pair.getPrivateKey());
    generator.setHashedSubpackets(FileSigner.stamp(pair.getPublicKey(), now).generate());
    String block = armoured(generator.generateCertification(pair.getPublicKey()).getEncoded());
    return "This revokes the key "
        + Fingerprint.of(pair.getPublicKey().getFingerprint())
        + ".\nTo use it, delete the colon at the start of the next line, and have every operator run 'telestion trust add' on this file.\n:"
        + block.replace("PGP SIGNATURE", "PGP PUBLIC KEY BLOCK");
  }

  private static PGPContentSignerBuilder signer(PGPKeyPair pair) {
    return new BcPGPContentSignerBuilder(
        pair.getPublicKey().getAlgorithm(), HashAlgorithmTags.SHA256);
  }

  private static String armoured(byte[] packets) throws IOException {
    return new String(Armour.wrap(packets), US_ASCII);
  }
}
