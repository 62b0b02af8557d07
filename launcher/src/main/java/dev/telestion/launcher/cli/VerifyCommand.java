package dev.telestion.launcher.cli;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.Archives;
import dev.telestion.archives.Verification;
import dev.telestion.archives.trust.Signer;
import dev.telestion.resolver.model.Identifier;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Check an archive's signature against the trusted keys, without running it.")
final class VerifyCommand implements Runnable {
  @Parameters(
      paramLabel = "FILE|URL",
      description = "The archive. Its signature lies beside it, as .asc or .sig.")
  String target = "";

  @Mixin ArchiveOptions options = new ArchiveOptions();

  @Mixin Report report;

  private final Invocation invocation;

  VerifyCommand(Invocation invocation) {
    this.invocation = invocation;
    this.report = new Report(invocation);
  }

  @Override
  public void run() {
    ArchiveLocation location = location(target);
    List<URI> named =
        location instanceof ArchiveLocation.Remote remote ? List.of(remote.url()) : List.of();
    Verification result =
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
            signer == null ? null : signer.signedAt()),
        List.of(
            signer == null
                ? location + " matches its pin."
                : location
                    + " has a good signature by "
                    + signer
                    + ", made "
                    + signer.signedAt()
                    + ".",
            "sha256 " + result.sha256()));
  }

  /** Reads a path of any name, or an archive's identifier. */
  static ArchiveLocation location(String text) {
    if (text.contains("://") || text.contains("::") || text.contains("#sha256=")) {
      Identifier identifier = Identifier.parse(text);
      if (identifier instanceof Identifier.RemoteArchive remote) {
        return new ArchiveLocation.Remote(remote.url(), remote.pin());
      } else if (identifier instanceof Identifier.LocalArchive local) {
        return new ArchiveLocation.Local(Path.of(local.path()), local.pin());
      }
    }
    return new ArchiveLocation.Local(Path.of(text), null);
  }
}
