package dev.telestion.archives.trust;

import dev.telestion.archives.trust.SignatureRejection.Reason;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.jspecify.annotations.Nullable;

/** A primary key with its subkeys, as all its known copies together describe it. */
public final class Certificate {
  private final List<PGPPublicKeyRing> copies;
  private final PGPPublicKey primary;
  private final Fingerprint fingerprint;
  private @Nullable Evaluation evaluation;

  private record Evaluation(SelfSignatures signatures, KeyValidity validity, String userId) {}

  Certificate(List<PGPPublicKeyRing> copies) {
    this.copies = List.copyOf(copies);
    this.primary = copies.get(0).getPublicKey();
    this.fingerprint = Fingerprint.of(primary.getFingerprint());
  }

  public Fingerprint fingerprint() {
    return fingerprint;
  }

  /** What the key calls itself, safe to print; empty if it has no name. */
  public String userId() {
    return evaluation().userId();
  }

  /** Of the primary key. */
  public KeyValidity validity() {
    return evaluation().validity();
  }

  /** Whether the primary key's algorithm is refused. */
  public boolean isWeak() {
    return KeyStrength.weakness(primary).isPresent();
  }

  List<PGPPublicKeyRing> copies() {
    return copies;
  }

  /** The primary key or subkey with this id. */
  public Optional<PGPPublicKey> key(long keyId) {
    return copies.stream()
        .map(copy -> copy.getPublicKey(keyId))
        .filter(Objects::nonNull)
        .findFirst();
  }

  /** Passes if this part of the certificate could make a good signature at that time. */
  public synchronized void checkMaySign(PGPPublicKey key, Instant signedAt)
      throws SignatureRejection {
    checkStrength(key);
    check(validity(), "the key " + fingerprint, signedAt);
    KeyValidity signing = validity();
    String name = "the key " + fingerprint;
    if (!Arrays.equals(key.getFingerprint(), primary.getFingerprint())) {
      SelfSignatures signatures = evaluation().signatures();
      signing =
          KeyValidity.of(key, signatures.isRevoked(key), signatures.binding(key).stream().toList());
      name = "the subkey " + Fingerprint.of(key.getFingerprint()) + " of " + fingerprint;
      check(signing, name, signedAt);
    }
    if (!signing.signs()) {
      throw new SignatureRejection(
          Reason.NOT_A_SIGNING_KEY,
          name + " is not meant for signing",
          "The publisher must sign with a signing key.");
    }
    Instant created = key.getCreationTime().toInstant();
    if (signedAt.isBefore(created)) {
      throw new SignatureRejection(
          Reason.NOT_A_SIGNING_KEY,
          name + " was made at " + created + ", after the signature's date, " + signedAt,
          "The publisher must set the clock and sign again.");
    }
  }

  void checkStrength(PGPPublicKey key) throws SignatureRejection {
    Optional<String> weakness = KeyStrength.weakness(primary).or(() -> KeyStrength.weakness(key));
    if (weakness.isPresent()) {
      throw new SignatureRejection(
          Reason.WEAK_KEY,
          "the key "
              + fingerprint
              + " is "
              + weakness.get()
              + ", which is too weak or not supported",
          "The publisher must sign with RSA of 2048 bits or more, ECDSA or EdDSA; 'telestion keygen' makes such a key.");
    }
  }

  private static void check(KeyValidity validity, String name, Instant signedAt)
      throws SignatureRejection {
    if (validity.revoked()) {
      throw new SignatureRejection(
          Reason.REVOKED,
          name + " has been revoked",
          "The publisher must sign with a new key, which you then trust in its place.");
    }
    if (!validity.bound()) {
      throw new SignatureRejection(
          Reason.NOT_A_SIGNING_KEY,
          name + " is not bound by a valid self-signature",
          "Get a complete, current copy of the key from its owner. A self-signature in SHA-1 counts only if it was made before February 2023.");
    }
    if (validity.isExpiredAt(signedAt)) {
      throw new SignatureRejection(
          Reason.KEY_EXPIRED,
          name + " expired at " + validity.expires() + ", before the signature's date, " + signedAt,
          "If the key has been renewed, trust its current copy; otherwise the publisher must renew it.");
    }
  }

  // Under the lock, because Bouncy Castle's signatures keep state while they are checked.
  private synchronized Evaluation evaluation() {
    if (evaluation == null) {
      SelfSignatures signatures = new SelfSignatures(copies);
      Map<String, PGPSignature> userIds = signatures.userIds();
      Optional<Map.Entry<String, PGPSignature>> named =
          userIds.entrySet().stream()
              .max(Comparator.comparing(id -> id.getValue().getCreationTime()));
      List<PGPSignature> statements = new ArrayList<>();
      // A v6 key keeps its properties in the direct-key signature alone (RFC 9580, 10.1.1).
      if (primary.getVersion() == 4) {
        named.ifPresent(id -> statements.add(id.getValue()));
      }
      signatures.direct().ifPresent(statements::add);
      boolean revoked = signatures.isRevoked(primary);
      // keys.openpgp.org withholds user ids that nobody has confirmed, and with them all that a
      // v4 key says of itself.
      KeyValidity validity =
          primary.getVersion() == 4 && signatures.areAbsent()
              ? new KeyValidity(revoked, /* bound= */ true, /* signs= */ true, null)
              : KeyValidity.of(primary, revoked, statements);
      evaluation =
          new Evaluation(
              signatures,
              validity,
              userIds.entrySet().stream()
                  .max(
                      Comparator.comparing(
                              (Map.Entry<String, PGPSignature> id) -> isPrimary(id.getValue()))
                          .thenComparing(id -> id.getValue().getCreationTime()))
                  .map(id -> printable(id.getKey()))
                  .orElse(""));
    }
    return evaluation;
  }

  private static String printable(String userId) {
    String shown = userId.length() > 200 ? userId.substring(0, 200) + "..." : userId;
    return shown.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
  }

  private static boolean isPrimary(PGPSignature certification) {
    return certification.getHashedSubPackets() != null
        && certification.getHashedSubPackets().isPrimaryUserID();
  }
}
