package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.common.BadInputException;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;

@Command(description = "Stop trusting stored keys.")
final class TrustRemoveCommand extends TrustChangeCommand {
  TrustRemoveCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  void change(TrustStore store, TrustedKeys given, TrustSettings trust) {
    TrustStore other = system ? trust.userStore() : trust.systemStore();
    Set<Fingerprint> fingerprints = given.all();
    Set<Fingerprint> elsewhere = TrustedKeys.read(other.sources()).all();
    List<String> lines = new ArrayList<>();
    for (Fingerprint fingerprint : fingerprints) {
      String hint =
          elsewhere.contains(fingerprint)
              ? " It is trusted in "
                  + other.folder()
                  + "; remove it there "
                  + (system ? "without" : "with")
                  + " --system."
              : "";
      if (!store.holds(fingerprint)) {
        throw new BadInputException(
            fingerprint
                + " is not in "
                + store.folder()
                + "."
                + (hint.isEmpty() ? "\nSee 'telestion trust list'." : hint));
      }
      lines.add("Removed " + fingerprint + "." + hint);
    }
    store.remove(fingerprints);
    if (trust.sources().isEmpty()) {
      lines.add("No key is trusted now, so signatures are no longer mandatory.");
    }
    report.print(Report.object("removed", fingerprints), lines);
  }
}
