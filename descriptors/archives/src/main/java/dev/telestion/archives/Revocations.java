package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.common.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Finds the keys that revocation certificates are for. */
public final class Revocations {
  private Revocations() {}

  /**
   * The given keys, and for each revocation that came without its key, that trusted key revoked.
   */
  public static List<Certificate> withRevokedKeys(Keyring given, TrustSettings trust, Cache cache)
      throws IOException {
    List<Certificate> certificates = new ArrayList<>(given.certificates());
    for (long keyId : given.revokedElsewhere()) {
      TrustedKeys trusted = TrustedKeys.read(trust.sources());
      Keyring fetched =
          cache
              .keys()
              .read(List.of(keyId))
              .only(key -> trusted.fingerprints().contains(key.fingerprint()));
      certificates.add(
          given.plus(trusted.keys()).plus(fetched).holding(keyId).stream()
              .filter(key -> key.validity().revoked())
              .findFirst()
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "The revocation of the key %016X fits no stored key.\nGive the key's file along with it."
                              .formatted(keyId))));
    }
    return certificates;
  }
}
