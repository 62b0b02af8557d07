package dev.telestion.launcher.cli;

import dev.telestion.config.ConfigException;
import dev.telestion.descriptors.trust.Certificate;
import dev.telestion.descriptors.trust.Fingerprint;
import dev.telestion.descriptors.trust.Keyring;
import dev.telestion.descriptors.trust.TrustSettings;
import dev.telestion.descriptors.trust.TrustSource;
import dev.telestion.descriptors.trust.TrustStore;
import dev.telestion.descriptors.trust.TrustedKeys;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Trust keys from now on, which makes signatures mandatory. It also takes renewals and revocations.")
final class TrustAddCommand implements Runnable {
  @Parameters(
      arity = "1..*",
      paramLabel = "FILE|DIR|FINGERPRINT",
      description = "A public key, a folder of them, or a full fingerprint.")
  List<String> keys = new ArrayList<>();

  @Option(names = "--system", description = "For all users, in /etc/telestion.")
  boolean system;

  @Mixin StoreOptions stores;
  @Mixin Report report;

  TrustAddCommand(Invocation invocation) {
    this.report = new Report(invocation);
    this.stores = new StoreOptions(invocation);
  }

  @Override
  public void run() {
    TrustSettings trust = stores.trust();
    TrustStore store = system ? trust.systemStore() : trust.userStore();
    // Everything is read before anything is stored, so that a mistake changes nothing.
    TrustedKeys given = read(keys);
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

  static TrustedKeys read(List<String> values) {
    try {
      return TrustedKeys.read(values.stream().map(TrustSource::parse).toList());
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  /** The trusted key that a revocation certificate is for, with that revocation. */
  private Certificate revoked(long keyId, Keyring revocations, TrustSettings trust) {
    TrustedKeys trusted = TrustedKeys.read(trust.sources());
    Keyring fetched =
        stores
            .inCache(cache -> cache.keys().read(List.of(keyId)))
            .only(key -> trusted.fingerprints().contains(key.fingerprint()));
    return revocations.plus(trusted.keys()).plus(fetched).holding(keyId).stream()
        .filter(key -> key.standing().revoked())
        .findFirst()
        .orElseThrow(
            () ->
                new ConfigException(
                    "The revocation of the key %016X fits no stored key.\nGive the key's file along with it."
                        .formatted(keyId)));
  }
}
