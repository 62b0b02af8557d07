package dev.telestion.archives.trust;

import dev.telestion.archives.trust.SignatureRejection.Reason;
import dev.telestion.config.Secrets;
import dev.telestion.config.Spelling;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.SignatureSubpacket;
import org.bouncycastle.bcpg.sig.NotationData;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureSubpacketVector;

/** Finds out which of the given keys signed some content: returns the signer, or throws. */
public final class Verifier {

  public static final String IF_BYTES_CHANGED =
      "If a release is being uploaded, try again. Otherwise do not run it, and tell the publisher.";
  private static final Duration CLOCK_TOLERANCE = Duration.ofDays(1);
  private static final String SIGN_AGAIN =
      "The publisher must sign it again, for instance with 'telestion sign'.";

  private final Clock clock;
  private final Predicate<String> namesThisPlace;
  private final Predicate<HashedFile> passedBefore;

  /**
   * For the content from one place.
   *
   * @param namesThisPlace judges each URL that a signature is bound to
   * @param passedBefore such content may be dated ahead of the clock, which may have been reset
   */
  public Verifier(
      Clock clock, Predicate<String> namesThisPlace, Predicate<HashedFile> passedBefore) {
    this.clock = clock;
    this.namesThisPlace = namesThisPlace;
    this.passedBefore = passedBefore;
  }

  /** Refuses, before any content is at hand, a file in which no signature could count. */
  public static void checkSignerIsKnown(SignatureFile file, Keyring keys)
      throws SignatureRejection {
    if (file.keyIds().stream().allMatch(id -> keys.holding(id).isEmpty())) {
      throw unknownSigner(file.issuers());
    }
  }

  private static SignatureRejection unknownSigner(String issuer) {
    return new SignatureRejection(
        Reason.UNKNOWN_SIGNER,
        "its signature is by " + issuer + ", an unknown signer that is not trusted",
        "If that is the publisher's key or a new subkey of it, get the current key from the publisher and pass it to --trust or 'telestion trust add'.");
  }

  /** The signer of the newest good signature. */
  public Signer verify(HashedFile content, SignatureFile file, Keyring keys)
      throws SignatureRejection, IOException {
    List<Signer> signers = new ArrayList<>();
    List<SignatureRejection> rejections = new ArrayList<>();
    for (PGPSignature signature : file.signatures()) {
      List<Certificate> candidates = keys.holding(signature.getKeyID());
      if (candidates.isEmpty()) {
        rejections.add(unknownSigner(SignatureFile.issuer(signature)));
      }
      for (Certificate candidate : candidates) {
        try {
          signers.add(verify(content, signature, candidate));
        } catch (SignatureRejection e) {
          rejections.add(e);
        } catch (PGPException | RuntimeException e) {
          rejections.add(
              new SignatureRejection(
                  Reason.UNSUPPORTED,
                  "the signature by " + candidate.fingerprint() + " or that key is malformed",
                  SIGN_AGAIN));
        }
      }
    }
    if (signers.isEmpty()) {
      throw Collections.max(rejections, Comparator.comparing(SignatureRejection::reason));
    }
    return Collections.max(signers, Comparator.comparing(Signer::signedAt));
  }

  private Signer verify(HashedFile content, PGPSignature signature, Certificate certificate)
      throws SignatureRejection, PGPException, IOException {
    PGPPublicKey key = certificate.key(signature.getKeyID()).orElseThrow();
    String name = "the signature by " + certificate.fingerprint();
    certificate.checkStrength(key);
    checkForm(signature, key, name);
    HashAlgorithm hash = checkHash(signature, key, name);
    if (!matches(content, signature, key, hash)) {
      throw new SignatureRejection(
          Reason.CHANGED_BYTES,
          name + " does not match its bytes: the archive was changed after it was signed",
          IF_BYTES_CHANGED);
    }
    Instant signedAt = signature.getCreationTime().toInstant();
    certificate.checkMaySign(key, signedAt);
    checkDates(
        content, signedAt, signature.getHashedSubPackets().getSignatureExpirationTime(), name);
    List<String> urls = SignatureFile.urlsOf(signature);
    List<String> shown =
        urls.stream()
            .map(text -> Secrets.redactUrls(text).replaceAll("[\\p{Cc}\\p{Cf}]", "?"))
            .toList();
    if (!urls.isEmpty() && urls.stream().noneMatch(namesThisPlace)) {
      throw new SignatureRejection(
          Reason.OTHER_URL,
          name + " is only for " + Spelling.list(shown) + ", and not for this URL",
          "If it is meant to run from here, the publisher must sign it again, with --for and this URL.");
    }
    return new Signer(certificate.fingerprint(), certificate.userId(), signedAt, shown);
  }

  private static void checkForm(PGPSignature signature, PGPPublicKey key, String name)
      throws SignatureRejection {
    if (signature.getSignatureType() == PGPSignature.CANONICAL_TEXT_DOCUMENT) {
      throw new SignatureRejection(
          Reason.TEXT_MODE,
          name + " was made in text mode, which does not cover every byte",
          "The publisher must sign it again, without --textmode.");
    }
    if (signature.getSignatureType() != PGPSignature.BINARY_DOCUMENT) {
      throw new SignatureRejection(
          Reason.UNSUPPORTED, name + " is not the signature of a file", SIGN_AGAIN);
    }
    if (signature.getVersion() != key.getVersion()) {
      throw new SignatureRejection(
          Reason.UNSUPPORTED,
          name
              + " has version "
              + signature.getVersion()
              + ", and its key version "
              + key.getVersion(),
          SIGN_AGAIN);
    }
    PGPSignatureSubpacketVector hashed = signature.getHashedSubPackets();
    if (hashed.getSignatureCreationTime() == null) {
      throw new SignatureRejection(
          Reason.UNSUPPORTED, name + " does not cover its own date", SIGN_AGAIN);
    }
    for (SignatureSubpacket subpacket : hashed.toArray()) {
      // Bouncy Castle has a subclass for each subpacket that it knows (RFC 9580, 5.2.3.7).
      if (subpacket.isCritical()
          && ((subpacket instanceof NotationData notation
                  && !notation.getNotationName().equals(SignatureFile.URL_NOTATION))
              || subpacket.getClass() == SignatureSubpacket.class)) {
        throw new SignatureRejection(
            Reason.UNSUPPORTED,
            name + " has a critical notation or subpacket whose meaning is unknown",
            SIGN_AGAIN);
      }
    }
  }

  private static HashAlgorithm checkHash(PGPSignature signature, PGPPublicKey key, String name)
      throws SignatureRejection {
    int id = signature.getHashAlgorithm();
    Optional<HashAlgorithm> hash = HashAlgorithm.of(id);
    if (hash.isEmpty() || hash.get().bits < KeyStrength.hashBits(key)) {
      String algorithm =
          hash.map(known -> known.algorithm)
              .orElse(id == HashAlgorithmTags.RIPEMD160 ? "RIPEMD-160" : "hash algorithm " + id);
      throw new SignatureRejection(
          Reason.WEAK_HASH,
          name + " uses " + algorithm + ", which is too weak",
          "The publisher must sign it again, with 'telestion sign' or 'gpg --digest-algo SHA512'.");
    }
    return hash.get();
  }

  private static boolean matches(
      HashedFile content, PGPSignature signature, PGPPublicKey key, HashAlgorithm hash)
      throws PGPException, IOException {
    if (signature.getVersion() == 4) {
      signature.init(DigestVerifiers.continuing(content.digest(hash.algorithm)), key);
    } else {
      // A v6 signature's salt comes before the content, so no earlier pass is of use.
      signature.init(DigestVerifiers.fresh(), key);
      HashedFile.stream(content.file(), (block, length) -> signature.update(block, 0, length));
    }
    return signature.verify();
  }

  private void checkDates(HashedFile content, Instant signedAt, long validSeconds, String name)
      throws SignatureRejection {
    Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
    if (signedAt.isAfter(now.plus(CLOCK_TOLERANCE)) && !passedBefore.test(content)) {
      throw new SignatureRejection(
          Reason.AHEAD_OF_CLOCK,
          name + " is dated " + signedAt + ", in the future: this machine's clock says " + now,
          "Set the clock. If it is right, the publisher's was wrong.");
    }
    Instant expires = signedAt.plusSeconds(validSeconds);
    if (validSeconds != 0 && !now.isBefore(expires)) {
      throw new SignatureRejection(
          Reason.SIGNATURE_EXPIRED,
          name + " expired at " + expires + "; this machine's clock says " + now,
          SIGN_AGAIN);
    }
  }
}
