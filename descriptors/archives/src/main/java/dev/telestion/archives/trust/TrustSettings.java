package dev.telestion.archives.trust;

import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Whose signature counts, as the operator has set it. Loads no cryptography.
 *
 * @param policy the policy, if one was chosen
 * @param named the values of {@code --trust}
 * @param keyserver a URL template with a place for the key id
 */
public record TrustSettings(
    @Nullable ValidationPolicy policy,
    List<TrustSource> named,
    TrustStore userStore,
    TrustStore systemStore,
    String keyserver,
    boolean allowDowngrade) {
  public static final String DEFAULT_KEYSERVER = "https://keys.openpgp.org/vks/v1/by-keyid/%016X";

  /** All that is trusted now: what was named, then the content of both stores. */
  public List<TrustSource> sources() {
    List<TrustSource> sources = new ArrayList<>(named);
    sources.addAll(userStore.sources());
    sources.addAll(systemStore.sources());
    return sources;
  }

  public ValidationPolicy effectivePolicy() {
    if (policy != null) {
      return policy;
    }
    return sources().isEmpty() ? ValidationPolicy.VERIFY : ValidationPolicy.MANDATORY;
  }

  /** The keys that {@code trust remove} has taken away, and that neither store holds. */
  public Set<Fingerprint> removed() {
    Set<Fingerprint> removed = new HashSet<>(userStore.removed());
    removed.addAll(systemStore.removed());
    for (TrustStore store :
        removed.isEmpty() ? List.<TrustStore>of() : List.of(userStore, systemStore)) {
      removed.removeAll(TrustedKeys.read(store.sources()).all());
    }
    return removed;
  }
}
