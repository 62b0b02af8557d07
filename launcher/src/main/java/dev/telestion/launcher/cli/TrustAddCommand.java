package dev.telestion.launcher.cli;

import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.common.BadInputException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
    description =
        "Trust keys from now on, which makes signatures mandatory. It also takes renewals and revocations.")
final class TrustAddCommand extends TrustChangeCommand {
  TrustAddCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  void change(TrustStore store, TrustedKeys given, TrustSettings trust) {
    List<Certificate> certificates = new ArrayList<>(given.keys().certificates());
    for (long keyId : given.keys().revokedElsewhere()) {
      certificates.add(revoked(keyId, given.keys(), trust));
    }
    List<TrustedKey> added = new ArrayList<>();
    for (Certificate certificate : certificates) {
      added.add(new TrustedKey(certificate.fingerprint(), store.add(certificate), store));
    }
    for (Fingerprint fingerprint : given.fingerprints()) {
      store.add(fingerprint);
      added.add(new TrustedKey(fingerprint, null, store));
    }
    report.print(
        added.stream().map(TrustedKey::json).toList(),
        added.stream().map(key -> "Stored " + key.describe()).toList());
  }

  /** The trusted key that a revocation certificate is for, with that revocation. */
  private Certificate revoked(long keyId, Keyring revocations, TrustSettings trust) {
    TrustedKeys trusted = TrustedKeys.read(trust.sources());
    Keyring fetched =
        stores
            .inCache(cache -> cache.keys().read(List.of(keyId)))
            .only(key -> trusted.fingerprints().contains(key.fingerprint()));
    return revocations.plus(trusted.keys()).plus(fetched).holding(keyId).stream()
        .filter(key -> key.validity().revoked())
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "The revocation of the key %016X fits no stored key.\nGive the key's file along with it."
                        .formatted(keyId)));
  }
}
