package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "List the stored keys and the signers remembered for URLs.")
final class TrustListCommand implements Runnable {
  @Mixin StoreOptions stores;
  @Mixin Report report;

  TrustListCommand(Invocation invocation) {
    this.report = new Report(invocation);
    this.stores = new StoreOptions(invocation);
  }

  @Override
  public void run() {
    TrustSettings trust = stores.trust();
    List<StoredKey> keys = new ArrayList<>();
    for (TrustStore store : List.of(trust.userStore(), trust.systemStore())) {
      TrustedKeys stored = TrustedKeys.read(store.sources());
      stored
          .keys()
          .certificates()
          .forEach(key -> keys.add(new StoredKey(key.fingerprint(), key, store)));
      stored
          .fingerprints()
          .forEach(fingerprint -> keys.add(new StoredKey(fingerprint, null, store)));
    }
    Map<String, Fingerprint> signers = stores.inCache(cache -> cache.signers().all());

    List<String> lines = new ArrayList<>();
    lines.add(
        keys.isEmpty()
            ? "No key is trusted. Add one with 'telestion trust add'."
            : "Trusted keys:");
    keys.forEach(key -> lines.add("  " + key.describe()));
    if (!signers.isEmpty()) {
      lines.add("Remembered signers:");
      signers.forEach((url, signer) -> lines.add("  " + signer + " " + url));
    }
    report.print(
        Report.object(
            "keys", keys.stream().map(StoredKey::json).toList(),
            "signers",
                signers.entrySet().stream()
                    .map(
                        signer ->
                            Report.object("url", signer.getKey(), "fingerprint", signer.getValue()))
                    .toList()),
        lines);
  }
}
