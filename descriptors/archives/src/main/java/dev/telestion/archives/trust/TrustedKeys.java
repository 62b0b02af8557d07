package dev.telestion.archives.trust;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The keys that the operator trusts.
 *
 * @param keys those that were given as files
 * @param fingerprints those for which a key server has to supply the material
 */
public record TrustedKeys(Keyring keys, Set<Fingerprint> fingerprints) {
  public static final TrustedKeys NONE = new TrustedKeys(Keyring.EMPTY, Set.of());

  /** The fingerprints of both kinds. */
  public Set<Fingerprint> all() {
    Set<Fingerprint> all = new LinkedHashSet<>(fingerprints);
    keys.certificates().forEach(key -> all.add(key.fingerprint()));
    return all;
  }

  public static TrustedKeys read(List<TrustSource> sources) {
    List<Keyring> files = new ArrayList<>();
    Set<Fingerprint> fingerprints = new LinkedHashSet<>();
    for (TrustSource source : sources) {
      if (source instanceof TrustSource.KeyPath key) {
        files.add(KeyFiles.read(key.path()));
      } else if (source instanceof Fingerprint fingerprint) {
        fingerprints.add(fingerprint);
      }
    }
    return new TrustedKeys(Keyring.merge(files), Collections.unmodifiableSet(fingerprints));
  }
}
