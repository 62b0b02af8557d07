package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.Revocations;
import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.launcher.cli.common.Invocation;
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
    List<Certificate> certificates =
        stores.inCache(cache -> Revocations.withRevokedKeys(given.keys(), trust, cache));
    List<StoredKey> added = new ArrayList<>();
    for (Certificate stored : store.add(certificates, given.fingerprints())) {
      added.add(new StoredKey(stored.fingerprint(), stored, store));
    }
    for (Fingerprint fingerprint : given.fingerprints()) {
      added.add(new StoredKey(fingerprint, null, store));
    }
    report.print(
        added.stream().map(StoredKey::json).toList(),
        added.stream().map(key -> "Stored " + key.describe()).toList());
  }
}
