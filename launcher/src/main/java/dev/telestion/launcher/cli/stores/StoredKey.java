package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.KeyValidity;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.launcher.cli.common.Report;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a trust store, as the commands show it.
 *
 * @param key null if only the fingerprint is stored
 */
record StoredKey(Fingerprint fingerprint, @Nullable Certificate key, TrustStore store) {
  Map<String, @Nullable Object> json() {
    return Report.object(
        "fingerprint",
        fingerprint,
        "userId",
        key == null ? null : key.userId(),
        "state",
        state(),
        "expires",
        key == null ? null : key.validity().expires(),
        "store",
        store.folder());
  }

  String describe() {
    if (key == null) {
      return fingerprint + " [fingerprint; the key server supplies the key] in " + store.folder();
    }
    Instant expires = key.validity().expires();
    return fingerprint
        + " "
        + key.userId()
        + " ["
        + state()
        + (expires == null ? "" : ", until " + expires)
        + "] in "
        + store.folder();
  }

  private String state() {
    if (key == null) {
      return "fingerprint";
    }
    KeyValidity validity = key.validity();
    if (validity.revoked()) {
      return "revoked";
    } else if (!validity.bound() || key.isWeak()) {
      return "unusable";
    }
    return validity.isExpiredAt(Instant.now()) ? "expired" : "valid";
  }
}
