package dev.telestion.archives.trust;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyRing;
import org.bouncycastle.openpgp.PGPSecretKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureList;

/** Public keys, one certificate for each primary key, however many copies of it were read. */
public final class Keyring {
  public static final int MAX_BYTES = 8 << 20;
  public static final Keyring EMPTY = new Keyring(List.of(), List.of());

  private final Map<Fingerprint, Certificate> certificates = new LinkedHashMap<>();
  // Revocation certificates whose key may yet come from another file or from the key server.
  private final List<PGPSignature> looseRevocations = new ArrayList<>();

  private Keyring(List<PGPPublicKeyRing> rings, List<PGPSignature> revocations) {
    Map<Fingerprint, List<PGPPublicKeyRing>> copies = new LinkedHashMap<>();
    for (PGPPublicKeyRing ring : rings) {
      copies
          .computeIfAbsent(
              Fingerprint.of(ring.getPublicKey().getFingerprint()), key -> new ArrayList<>())
          .add(ring);
    }
    for (PGPSignature revocation : revocations) {
      Optional<List<PGPPublicKeyRing>> revoked =
          copies.values().stream()
              .filter(all -> all.get(0).getPublicKey().getKeyID() == revocation.getKeyID())
              .findFirst();
      if (revoked.isPresent()) {
        PGPPublicKeyRing ring = revoked.get().get(0);
        revoked
            .get()
            .set(
                0,
                PGPPublicKeyRing.insertPublicKey(
                    ring, PGPPublicKey.addCertification(ring.getPublicKey(), revocation)));
      } else {
        looseRevocations.add(revocation);
      }
    }
    copies.forEach((fingerprint, all) -> certificates.put(fingerprint, new Certificate(all)));
  }

  /** Reads public keys, the public part of secret keys, and revocation certificates. */
  public static Keyring parse(byte[] file) throws IOException {
    List<PGPPublicKeyRing> rings = new ArrayList<>();
    List<PGPSignature> revocations = new ArrayList<>();
    try {
      for (Object object : Packets.parse(file)) {
        if (object instanceof PGPPublicKeyRing ring) {
          rings.add(ring);
        } else if (object instanceof PGPSecretKeyRing secret) {
          rings.add(secret.toCertificate());
        } else if (object instanceof PGPSignatureList signatures) {
          signatures.forEach(revocations::add);
        }
      }
      rings.removeIf(ring -> !ring.getPublicKey().isMasterKey());
      revocations.removeIf(
          signature -> signature.getSignatureType() != PGPSignature.KEY_REVOCATION);
      return new Keyring(rings, revocations);
    } catch (RuntimeException e) {
      throw new IOException("its packets are damaged", e);
    }
  }

  public static Keyring of(Collection<Certificate> certificates) {
    return new Keyring(copiesOf(certificates), List.of());
  }

  public static Keyring merge(List<Keyring> keyrings) {
    List<PGPPublicKeyRing> rings = new ArrayList<>();
    List<PGPSignature> revocations = new ArrayList<>();
    for (Keyring keyring : keyrings) {
      rings.addAll(copiesOf(keyring.certificates()));
      revocations.addAll(keyring.looseRevocations);
    }
    return new Keyring(rings, revocations);
  }

  private static List<PGPPublicKeyRing> copiesOf(Collection<Certificate> certificates) {
    return certificates.stream().flatMap(key -> key.copies().stream()).toList();
  }

  public Keyring plus(Keyring other) {
    return other.isEmpty() ? this : merge(List.of(this, other));
  }

  public Keyring only(Predicate<Certificate> wanted) {
    return of(certificates.values().stream().filter(wanted).toList());
  }

  public List<Certificate> certificates() {
    return List.copyOf(certificates.values());
  }

  public Optional<Certificate> find(Fingerprint fingerprint) {
    return Optional.ofNullable(certificates.get(fingerprint));
  }

  /** The certificates that hold a primary key or subkey with this id. */
  public List<Certificate> holding(long keyId) {
    return certificates.values().stream().filter(key -> key.key(keyId).isPresent()).toList();
  }

  /** The ids of keys that are not here, but whose revocation is. */
  public List<Long> revokedElsewhere() {
    return looseRevocations.stream().map(PGPSignature::getKeyID).toList();
  }

  public boolean isEmpty() {
    return certificates.isEmpty() && looseRevocations.isEmpty();
  }

  /** All keys, without the copies that add nothing to later ones. */
  public byte[] armoured() {
    try {
      ByteArrayOutputStream packets = new ByteArrayOutputStream();
      for (Certificate certificate : certificates.values()) {
        Set<String> seen = new HashSet<>();
        Deque<PGPPublicKeyRing> kept = new ArrayDeque<>();
        for (int i = certificate.copies().size() - 1; i >= 0; i--) {
          if (seen.addAll(statementsOf(certificate.copies().get(i)))) {
            kept.addFirst(certificate.copies().get(i));
          }
        }
        for (PGPPublicKeyRing copy : kept) {
          copy.encode(packets, true);
        }
      }
      return Armour.wrap(packets.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  // A signature says something only in its place, so the key or user id before it is included.
  private static Set<String> statementsOf(PGPPublicKeyRing copy) throws IOException {
    Set<String> statements = new HashSet<>();
    for (PGPPublicKey key : copy) {
      String place = Fingerprint.of(key.getFingerprint()).hex();
      statements.add(place);
      addAll(statements, place, key.getKeySignatures());
      for (Iterator<byte[]> ids = key.getRawUserIDs(); ids.hasNext(); ) {
        byte[] id = ids.next();
        addAll(statements, place + HashedFile.sha256Of(id), key.getSignaturesForID(id));
      }
    }
    return statements;
  }

  private static void addAll(
      Set<String> statements, String place, Iterator<PGPSignature> signatures) throws IOException {
    while (signatures.hasNext()) {
      statements.add(place + HashedFile.sha256Of(signatures.next().getEncoded(true)));
    }
  }
}
