package dev.telestion.launcher.cli.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.UrlBinding;
import dev.telestion.archives.publish.EarlierSignatures;
import dev.telestion.archives.publish.FileSigner;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.KeyMaterial;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Write FILE.asc, a detached OpenPGP signature. The passphrase comes from a prompt or TELESTION_KEY_PASSPHRASE.")
public final class SignCommand implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(SignCommand.class);

  /** The one variable that may hold a key in place of the name of its file. */
  public static final String KEY_VARIABLE = "TELESTION_KEY";

  @Parameters(paramLabel = "FILE", description = "The archive to sign.")
  Path file = Path.of("");

  @Option(
      names = "--key",
      required = true,
      paramLabel = "SECRET",
      description =
          "The file of a secret key from keygen or gpg --export-secret-keys. TELESTION_KEY may hold its armoured text instead.")
  String key = "";

  @Option(
      names = "--append",
      description = "Keep the signatures that are there, as when you change keys.")
  boolean append;

  @Option(
      names = "--for",
      paramLabel = "URL",
      description = "Have launchers refuse the archive at any other URL. Repeatable.")
  List<String> urls = new ArrayList<>();

  @Mixin Report report;

  private final Invocation invocation;

  public SignCommand(Invocation invocation) {
    this.invocation = invocation;
    this.report = new Report(invocation);
  }

  @Override
  public void run() {
    if (!Files.isRegularFile(file)) {
      throw new BadInputException(
          "Cannot sign "
              + file
              + ": there is no such file.\nMake the archive with 'telestion pack'.");
    }
    List<String> bound = OptionValues.readAll("--for", urls, UrlBinding::spell);
    boolean isText = KeyMaterial.isGivenAsName(key);
    String keyName = isText ? "the key in " + KEY_VARIABLE : key;
    FileSigner signer =
        isText
            ? FileSigner.open(key.getBytes(UTF_8), keyName, Clock.systemUTC())
            : FileSigner.open(Path.of(key), Clock.systemUTC());
    Path signature = Path.of(file + ".asc");
    boolean appended;
    try {
      if (!isText && Files.exists(signature) && Files.isSameFile(signature, Path.of(key))) {
        throw new BadInputException(
            "Cannot sign "
                + file
                + ": its signature would overwrite the key "
                + key
                + ".\nRename one of them.");
      }
      EarlierSignatures earlier = append ? EarlierSignatures.of(file) : EarlierSignatures.NONE;
      appended = !earlier.isEmpty();
      if (append && !appended) {
        LOG.warn("{} had no signature to append to, so it now has only this one.", file);
      }
      if (bound.isEmpty()) {
        // Or a change of keys would free a staging build to run anywhere.
        bound = earlier.urls();
      } else if (appended && earlier.urls().isEmpty()) {
        LOG.warn(
            "An earlier signature of {} has no --for, so it still passes at any URL under that key.",
            file);
      }
      Folders.replace(
          signature,
          signer.sign(
              file,
              signer.needsPassphrase()
                  ? new Passphrases(invocation.environment()).toUnlock(keyName)
                  : new char[0],
              bound,
              earlier));
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot sign " + file + " into " + signature + ": " + Failures.reason(e) + ".", e);
    }
    report.print(
        Report.object("signature", signature, "signer", signer.fingerprint()),
        List.of(
            "Wrote "
                + signature
                + (appended ? ", now also signed by " : ", signed by ")
                + signer.fingerprint()
                + (bound.isEmpty() ? "" : " for " + String.join(" and ", bound))
                + ". Publish it beside "
                + file
                + "."));
  }
}
