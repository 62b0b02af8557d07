package dev.telestion.launcher.cli.publish;

import dev.telestion.archives.publish.KeyGenerator;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Make a signing key. Its passphrase comes from a prompt or TELESTION_KEY_PASSPHRASE.")
public final class KeygenCommand implements Runnable {
  @Option(
      names = "--name",
      paramLabel = "TEXT",
      description = "Whose key it is, such as 'Team <team@example.org>'.")
  String name = "Telestion publisher";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "PREFIX",
      description = "Write PREFIX.secret.asc and PREFIX.public.asc. Default: publisher.")
  String prefix = "publisher";

  @Option(
      names = "--expires",
      paramLabel = "DURATION",
      description = "How long it may sign, such as 730d. Default: for ever.")
  String expires = "0";

  @Option(
      names = "--revocation",
      paramLabel = "FILE",
      description = "Also write a certificate that revokes the key.")
  @Nullable Path revocation;

  @Mixin Report report;

  private final Invocation invocation;

  public KeygenCommand(Invocation invocation) {
    this.invocation = invocation;
    this.report = new Report(invocation);
  }

  @Override
  public void run() {
    Duration lifetime = OptionValues.read("--expires", expires, Quantities::duration);
    Path secretFile = Path.of(prefix + ".secret.asc");
    Path publicFile = Path.of(prefix + ".public.asc");
    for (Path file :
        Stream.of(secretFile, publicFile, revocation).filter(Objects::nonNull).toList()) {
      if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
        throw new BadInputException(
            file
                + " exists already, and a key is never overwritten.\nChoose another name with --output.");
      }
    }
    char[] passphrase = new Passphrases(invocation.environment()).toProtect();
    KeyGenerator.NewKey key =
        new KeyGenerator(Clock.systemUTC()).generate(name, lifetime, passphrase);
    write(secretFile, key.secretKey(), "rw-------");
    write(publicFile, key.publicKey(), "rw-r--r--");
    if (revocation != null) {
      write(revocation, key.revocation(), "rw-------");
    }
    report.print(
        Report.object(
            "fingerprint", key.fingerprint(), "secretKey", secretFile, "publicKey", publicFile),
        List.of(
            "Made the key " + key.fingerprint(),
            "Keep "
                + secretFile
                + " to yourself"
                + (passphrase.length == 0 ? " (it has no passphrase)" : "")
                + ": telestion sign FILE --key "
                + secretFile,
            "Give " + publicFile + " to operators: telestion trust add " + publicFile));
  }

  private static void write(Path file, String text, String permissions) {
    try {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions)));
      Files.writeString(file, text);
      Folders.flush(file);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot write "
              + file
              + ": "
              + Failures.reason(e)
              + ".\nChoose another place with --output.",
          e);
    }
  }
}
