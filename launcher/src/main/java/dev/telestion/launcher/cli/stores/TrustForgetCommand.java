package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Forget who signed a URL and when, so that another signer, or none, is accepted there.")
final class TrustForgetCommand implements Runnable {
  @Parameters(
      paramLabel = "URL",
      description = "The archive's URL or path. A query does not matter.")
  String target = "";

  @Mixin StoreOptions stores;
  @Mixin Report report;

  TrustForgetCommand(Invocation invocation) {
    this.report = new Report(invocation);
    this.stores = new StoreOptions(invocation);
  }

  @Override
  public void run() {
    ArchiveLocation location = OptionValues.archive(target);
    boolean forgotten =
        stores.inCache(cache -> cache.signers().forget(location.recordedAs().orElseThrow()));
    report.print(
        Report.object("url", location, "forgotten", forgotten),
        List.of(
            forgotten
                ? "Forgot the signer of " + location + "."
                : "No signer is remembered for " + location + ". See 'telestion trust list'."));
  }
}
