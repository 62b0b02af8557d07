package dev.telestion.launcher.cli.publish;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.Archives;
import dev.telestion.archives.trust.Signer;
import dev.telestion.launcher.cli.common.ArchiveOptions;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Check an archive's signature against the trusted keys, without running it.")
public final class VerifyCommand implements Runnable {
  @Parameters(
      paramLabel = "FILE|URL",
      description = "The archive. Its signature lies beside it, as .asc or .sig.")
  String target = "";

  @Mixin ArchiveOptions options = new ArchiveOptions();

  @Mixin Report report;

  private final Invocation invocation;

  public VerifyCommand(Invocation invocation) {
    this.invocation = invocation;
    this.report = new Report(invocation);
  }

  @Override
  public void run() {
    ArchiveLocation location = OptionValues.archive(target);
    List<URI> named =
        location instanceof ArchiveLocation.Remote remote ? List.of(remote.url()) : List.of();
    Archives.Verification result =
        new Archives(
                options.settings(invocation.environment()),
                named,
                invocation.vertx()::await,
                Clock.systemUTC())
            .verify(location);
    Signer signer = result.signer();
    report.print(
        Report.object(
            "archive",
            location,
            "sha256",
            result.sha256(),
            "signer",
            signer == null ? null : signer.fingerprint(),
            "userId",
            signer == null ? null : signer.userId(),
            "signedAt",
            signer == null ? null : signer.signedAt(),
            "for",
            signer == null ? List.of() : signer.urls()),
        List.of(
            signer == null
                ? location + " matches its pin."
                : location
                    + " has a good signature by "
                    + signer
                    + ", made "
                    + signer.signedAt()
                    + (signer.urls().isEmpty()
                        ? ""
                        : ", for " + String.join(" and ", signer.urls()))
                    + ".",
            "sha256 " + result.sha256()));
  }
}
