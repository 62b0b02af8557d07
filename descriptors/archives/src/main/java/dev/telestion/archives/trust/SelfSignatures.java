package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.bcpg.UserIDPacket;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPCertificateComponent;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPComponentSignature;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPPrimaryKey;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPSubkey;
import org.bouncycastle.openpgp.api.OpenPGPPolicy;

/**
 * What a key says about itself, across all its copies. Bouncy Castle judges each signature; only
 * those that hold are weighed, so that a forged one can neither grant nor take away anything.
 *
 * <p>The newest statement counts, whenever the archive was signed: GnuPG drops the old
 * self-signature when an expiry is extended, which leaves none from the time of signing.
 */
final class SelfSignatures {
  private static final Comparator<PGPSignature> BY_AGE =
      Comparator.comparing(PGPSignature::getCreationTime);

  private final PGPPublicKey primary;
  private final List<PGPPublicKeyRing> copies;
  private final OpenPGPPrimaryKey issuer;
  private final OpenPGPPolicy policy = new SelfSignaturePolicy();

  SelfSignatures(List<PGPPublicKeyRing> copies) {
    this.copies = copies;
    this.primary = copies.get(0).getPublicKey();
    // Outside any OpenPGPCertificate, which would bring the default policy along.
    this.issuer = new OpenPGPPrimaryKey(primary, null);
  }

  /** Whether no copy has a user id or a direct-key signature, valid or not. */
  boolean areAbsent() {
    return signaturesOf(primary, PGPSignature.DIRECT_KEY).isEmpty()
        && copies.stream().noneMatch(copy -> copy.getPublicKey().getRawUserIDs().hasNext());
  }

  Optional<PGPSignature> direct() {
    return newest(signaturesOf(primary, PGPSignature.DIRECT_KEY), issuer);
  }

  /** The newest certification of each user id that has not been withdrawn. */
  Map<String, PGPSignature> userIds() {
    Map<UserIDPacket, List<PGPSignature>> claims = new LinkedHashMap<>();
    for (PGPPublicKeyRing copy : copies) {
      PGPPublicKey key = copy.getPublicKey();
      for (Iterator<byte[]> ids = key.getRawUserIDs(); ids.hasNext(); ) {
        byte[] id = ids.next();
        List<PGPSignature> signatures =
            claims.computeIfAbsent(new UserIDPacket(id), name -> new ArrayList<>());
        key.getSignaturesForID(id).forEachRemaining(signatures::add);
      }
    }
    Map<String, PGPSignature> valid = new LinkedHashMap<>();
    claims.forEach(
        (id, signatures) -> {
          signatures.removeIf(
              s ->
                  !s.isCertification()
                      && s.getSignatureType() != PGPSignature.CERTIFICATION_REVOCATION);
          newest(signatures, claim -> new UserIdCertification(claim, issuer, id.getRawID()))
              .filter(PGPSignature::isCertification)
              .ifPresent(signature -> valid.put(new String(id.getRawID(), UTF_8), signature));
        });
    return valid;
  }

  /** For a signing subkey, this includes the check that the subkey has agreed to it. */
  Optional<PGPSignature> binding(PGPPublicKey subkey) {
    return newest(
        signaturesOf(subkey, PGPSignature.SUBKEY_BINDING), new OpenPGPSubkey(subkey, null));
  }

  /** A revocation counts whatever its reason, date or hash: doubt goes against the key. */
  boolean isRevoked(PGPPublicKey key) {
    boolean whole = Arrays.equals(key.getFingerprint(), primary.getFingerprint());
    List<PGPSignature> claims = new ArrayList<>();
    if (whole) {
      // A revocation that was appended to a key file ends up behind the last subkey.
      for (PGPPublicKeyRing copy : copies) {
        copy.forEach(
            part ->
                part.getSignaturesOfType(PGPSignature.KEY_REVOCATION)
                    .forEachRemaining(claims::add));
      }
    } else {
      claims.addAll(signaturesOf(key, PGPSignature.SUBKEY_REVOCATION));
    }
    for (PGPSignature claim : claims) {
      try {
        claim.init(DigestVerifiers.fresh(), primary);
        if (whole ? claim.verifyCertification(primary) : claim.verifyCertification(primary, key)) {
          return true;
        }
      } catch (PGPException | RuntimeException e) {
        // Malformed, or made by another key.
      }
    }
    return false;
  }

  private List<PGPSignature> signaturesOf(PGPPublicKey key, int type) {
    List<PGPSignature> signatures = new ArrayList<>();
    for (PGPPublicKeyRing copy : copies) {
      for (PGPPublicKey part : copy) {
        if (Arrays.equals(part.getFingerprint(), key.getFingerprint())) {
          part.getSignaturesOfType(type).forEachRemaining(signatures::add);
        }
      }
    }
    return signatures;
  }

  private Optional<PGPSignature> newest(
      List<PGPSignature> claims, OpenPGPCertificateComponent target) {
    return newest(claims, claim -> new OpenPGPComponentSignature(claim, issuer, target));
  }

  private Optional<PGPSignature> newest(
      List<PGPSignature> claims, Function<PGPSignature, OpenPGPComponentSignature> inPlace) {
    // Of two from the same second, the one from the later copy wins.
    claims.sort(BY_AGE);
    Collections.reverse(claims);
    return claims.stream().filter(claim -> holds(claim, inPlace)).findFirst();
  }

  private boolean holds(
      PGPSignature claim, Function<PGPSignature, OpenPGPComponentSignature> inPlace) {
    try {
      if (claim.getVersion() != primary.getVersion()
          || (claim.getKeyID() != 0 && claim.getKeyID() != primary.getKeyID())) {
        return false;
      }
      OpenPGPComponentSignature signature = inPlace.apply(claim);
      signature.verify(DigestVerifiers.fresh(), policy);
      return signature.isTestedCorrect();
    } catch (PGPException | RuntimeException e) {
      return false;
    }
  }
}
