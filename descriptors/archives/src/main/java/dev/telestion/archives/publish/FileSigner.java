package dev.telestion.archives.publish;

import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.KeyFiles;
import dev.telestion.archives.trust.KeyStrength;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.Packets;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.common.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPrivateKey;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSecretKey;
import org.bouncycastle.openpgp.PGPSecretKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPBESecretKeyDecryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentSignerBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;

/** Signs files with a secret key, by the same rules that a launcher will hold them to. */
public final class FileSigner {
  private final String keyName;
  private final Certificate certificate;
  private final PGPSecretKey key;
  private final Clock clock;

  private FileSigner(String keyName, Certificate certificate, PGPSecretKey key, Clock clock) {
    this.keyName = keyName;
    this.certificate = certificate;
    this.key = key;
    this.clock = clock;
  }

  /**
   * Picks the newest part of the secret key in the file that may sign now.
   *
   * @throws BadInputException if there is none
   */
  public static FileSigner open(Path keyFile, Clock clock) {
    try {
      return open(KeyFiles.bytes(keyFile), keyFile.toString(), clock);
    } catch (IOException e) {
      throw KeyFiles.unreadable(keyFile, e);
    }
  }

  /** The same for the content of such a file, which messages call by the name. */
  public static FileSigner open(byte[] content, String keyName, Clock clock) {
    PGPSecretKeyRing ring;
    Keyring publicParts;
    try {
      ring = secretKey(content, keyName);
      publicParts = Keyring.parse(content);
    } catch (IOException e) {
      // The parser's own message may quote what it has read.
      throw cannotSign(
          keyName, "it is no OpenPGP key, or is damaged, as by losing its line breaks");
    }
    Certificate certificate =
        publicParts
            .find(Fingerprint.of(ring.getPublicKey().getFingerprint()))
            .orElseThrow(() -> cannotSign(keyName, "its primary key is missing"));
    List<PGPSecretKey> parts = new ArrayList<>();
    ring.forEach(parts::add);
    parts.removeIf(part -> part.isPrivateKeyEmpty() || !part.isSigningKey());
    parts.sort(Comparator.comparing(part -> part.getPublicKey().getCreationTime()));
    Collections.reverse(parts);
    List<SignatureRejection> rejections = new ArrayList<>();
    for (PGPSecretKey part : parts) {
      try {
        certificate.checkMaySign(part.getPublicKey(), clock.instant());
        return new FileSigner(keyName, certificate, part, clock);
      } catch (SignatureRejection e) {
        rejections.add(e);
      }
    }
    throw cannotSign(
        keyName,
        rejections.stream()
            .max(Comparator.comparing(SignatureRejection::reason))
            .map(SignatureRejection::getMessage)
            .orElse("it lacks the secret part of a signing key, which may be on a smartcard"));
  }

  private static PGPSecretKeyRing secretKey(byte[] content, String keyName) throws IOException {
    List<PGPSecretKeyRing> rings =
        Packets.parse(content).stream()
            .filter(PGPSecretKeyRing.class::isInstance)
            .map(PGPSecretKeyRing.class::cast)
            .toList();
    if (rings.size() != 1) {
      throw cannotSign(
          keyName,
          rings.isEmpty()
              ? "it holds no secret key"
              : "it holds " + rings.size() + " secret keys, not one");
    }
    return rings.get(0);
  }

  private static BadInputException cannotSign(String keyName, String cause) {
    return new BadInputException(
        "Cannot sign with "
            + keyName
            + ": "
            + cause
            + ".\nGive one valid secret key, from 'telestion keygen' or 'gpg --armor --export-secret-keys FINGERPRINT'.");
  }

  public Fingerprint fingerprint() {
    return certificate.fingerprint();
  }

  public boolean needsPassphrase() {
    return key.getKeyEncryptionAlgorithm() != SymmetricKeyAlgorithmTags.NULL;
  }

  /**
   * An armoured, detached signature of the file, after the earlier ones.
   *
   * @param urls those at which it is to count, or none for all
   */
  public byte[] sign(Path file, char[] passphrase, List<String> urls, EarlierSignatures earlier)
      throws IOException {
    PGPPublicKey publicKey = key.getPublicKey();
    // SHA-256 where the key allows, because launchers compute that anyway as they download.
    int bits = KeyStrength.hashBits(publicKey);
    int hash =
        bits <= 256
            ? HashAlgorithmTags.SHA256
            : bits <= 384 ? HashAlgorithmTags.SHA384 : HashAlgorithmTags.SHA512;
    // Some releases of GnuPG check only the first signature unless all use one hash. The three of
    // SHA-2 are numbered in order of length.
    if (earlier.hashAlgorithm() > hash && earlier.hashAlgorithm() <= HashAlgorithmTags.SHA512) {
      hash = earlier.hashAlgorithm();
    }
    try {
      PGPSignatureGenerator generator =
          new PGPSignatureGenerator(
              new BcPGPContentSignerBuilder(publicKey.getAlgorithm(), hash), publicKey);
      generator.init(PGPSignature.BINARY_DOCUMENT, unlock(passphrase));
      PGPSignatureSubpacketGenerator hashed = stamp(publicKey, Date.from(clock.instant()));
      // Not critical, or GnuPG and launchers of earlier releases would refuse the signature
      // everywhere.
      urls.forEach(
          url ->
              hashed.addNotationData(
                  /* isCritical= */ false,
                  /* isHumanReadable= */ true,
                  SignatureFile.URL_NOTATION,
                  url));
      generator.setHashedSubpackets(hashed.generate());
      HashedFile.stream(file, (block, length) -> generator.update(block, 0, length));
      return earlier.followedBy(generator.generate().getEncoded());
    } catch (PGPException e) {
      throw cannotSign(keyName, "its secret part is damaged");
    }
  }

  private PGPPrivateKey unlock(char[] passphrase) {
    try {
      return key.extractPrivateKey(
          new BcPBESecretKeyDecryptorBuilder(new BcPGPDigestCalculatorProvider())
              .build(passphrase));
    } catch (PGPException | RuntimeException e) {
      throw needsPassphrase()
          ? new BadInputException(
              "Cannot unlock "
                  + keyName
                  + ": the passphrase is wrong.\nType it at the prompt, or set TELESTION_KEY_PASSPHRASE.",
              e)
          : cannotSign(keyName, "its secret part is damaged");
    }
  }

  /** The date and issuer, which every signature covers. */
  static PGPSignatureSubpacketGenerator stamp(PGPPublicKey issuer, Date now) {
    PGPSignatureSubpacketGenerator hashed = new PGPSignatureSubpacketGenerator();
    hashed.setSignatureCreationTime(true, now);
    hashed.setIssuerFingerprint(false, issuer);
    return hashed;
  }
}
