package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code trust add} and {@code trust remove} share. */
abstract class TrustChangeCommand implements Runnable {
  @Parameters(
      arity = "1..*",
      paramLabel = "FILE|DIR|FINGERPRINT",
      description = "A public key, a folder of them, or a full fingerprint.")
  List<String> keys = new ArrayList<>();

  @Option(names = "--system", description = "Change the store for all users, in /etc/telestion.")
  boolean system;

  @Mixin StoreOptions stores;
  @Mixin Report report;

  TrustChangeCommand(Invocation invocation) {
    this.stores = new StoreOptions(invocation);
    this.report = new Report(invocation);
  }

  abstract void change(TrustStore store, TrustedKeys given, TrustSettings trust);

  // Everything is read before anything is changed, so that a mistake changes nothing.
  @Override
  public final void run() {
    List<TrustSource> given = OptionValues.readAll("the key", keys, TrustSource::parse);
    TrustSettings trust = stores.trust();
    TrustStore store = system ? trust.systemStore() : trust.userStore();
    boolean hadParent = Files.exists(store.folder().resolveSibling("."));
    change(store, TrustedKeys.read(given), trust);
    if (system) {
      store.openToAll(/* withParent= */ !hadParent);
    }
  }
}
