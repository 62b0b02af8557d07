package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PublishingIT extends Lab {
  private static final String PUBLIC = "publisher.public.asc";
  private static final String SECRET = "publisher.secret.asc";

  @BeforeEach
  void build() {
    Classes.beacon("1").forEach((name, bytes) -> write("build/" + name, bytes));
    writeJson("build/beacon.json", "{'main': 'Beacon'}");
  }

  @Test
  void aFolderBecomesASignedArchiveThatRunsUntilItsKeyIsRevoked() throws IOException {
    env.put("TELESTION_KEY_PASSPHRASE", "pässphrase");
    String key =
        telestion("keygen", "--name", "Zoë", "--revocation", "revoke.txt", "--json")
            .json()
            .getString("fingerprint");
    assertThat(Files.getPosixFilePermissions(dir.resolve(SECRET)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    telestion("keygen").fails(14, "never overwritten");
    String sha256 =
        telestion("pack", "build", "-o", "app.zip", "--json").json().getString("sha256");
    telestion("sign", "app.zip", "--key", SECRET).succeeds();
    env.remove("TELESTION_KEY_PASSPHRASE");
    telestion("sign", "app.zip", "--key", SECRET).fails(14, "TELESTION_KEY_PASSPHRASE");

    GnuPg.gpg(Files.readAllBytes(dir.resolve(PUBLIC)), "--import");
    GnuPg.gpg(new byte[0], "--verify", dir + "/app.zip.asc", dir + "/app.zip");
    telestion("trust", "add", PUBLIC).succeeds();
    assertThat(telestion("verify", "app.zip", "--json").json().getMap())
        .containsEntry("signer", key)
        .containsEntry("userId", "Zoë")
        .containsEntry("sha256", sha256);
    assertThat(runOnce("app.zip::beacon").getString("release")).isEqualTo("1");

    telestion(
            "trust",
            "add",
            write("armed.asc", Files.readString(dir.resolve("revoke.txt")).replace(":---", "---")))
        .succeeds();
    run("app.zip::beacon").fails(17, "revoked", key);
  }

  @Test
  void packWritesNothingWhileADescriptorIsWrong() {
    writeJson("build/other.json", "{'mian': 'Beacon', 'options': {}}");
    telestion("pack", "build", "-o", "app.zip")
        .fails(14, "other.json", "\"main\" is missing", "mian");
    assertThat(dir.resolve("app.zip")).doesNotExist();
  }

  @Test
  void signAsksForThePassphraseOnATerminalWithoutShowingIt() throws IOException {
    env.put("TELESTION_KEY_PASSPHRASE", "hunter2");
    telestion("keygen").succeeds();
    env.remove("TELESTION_KEY_PASSPHRASE");
    Launch terminal =
        spawn("script", "-qefc", command + " sign build/beacon.json --key " + SECRET, "/dev/null")
            .says("Passphrase for");
    terminal.process.outputWriter().append("hunter2\n").flush();
    assertThat(terminal.succeeds().output()).doesNotContain("hunter2");
    telestion("verify", "build/beacon.json", "--trust", PUBLIC).succeeds();
  }

  @Test
  void signTakesTheKeyFromAVariableOrAPipe() throws IOException {
    telestion("keygen").succeeds();
    telestion("pack", "build", "-o", "app.zip").succeeds();
    spawn("sh", "-c", "cat %s | %s sign app.zip --key /dev/stdin".formatted(SECRET, command))
        .succeeds();
    telestion("verify", "app.zip", "--trust", PUBLIC).succeeds();
    Files.delete(dir.resolve("app.zip.asc"));

    env.put("TELESTION_KEY", Files.readString(dir.resolve(SECRET)));
    telestion("sign", "app.zip").succeeds();
    telestion("verify", "app.zip", "--trust", PUBLIC).succeeds();
  }

  @Test
  void noMessageRepeatsAKeyThatWasGivenInPlaceOfAFile() throws IOException {
    telestion("keygen").succeeds();
    telestion("pack", "build", "-o", "app.zip").succeeds();
    String key = Files.readString(dir.resolve(SECRET));
    String encoded = Base64.getEncoder().encodeToString(key.getBytes(UTF_8));
    String bare = key.replaceAll("-----.*|.*: .*", "").strip();
    List<Launch> mistakes = new ArrayList<>();
    for (String text :
        List.of(
            key, key.replace("\n", "\\n"), encoded, bare, key.substring(key.indexOf("\n\n") + 2))) {
      mistakes.add(telestion("sign", "app.zip", "--key", text).fails(14, "TELESTION_KEY"));
      mistakes.add(telestion("verify", "app.zip", "--trust=" + text).fails(14, "--trust"));
      mistakes.add(telestion("trust", "add", text, "--verbose"));
      env.put("TELESTION_KEY", text.substring(0, text.length() - 100));
      mistakes.add(telestion("sign", "app.zip").fails(14, "TELESTION_KEY"));
      mistakes.add(telestion("sign", "app.zip", "--verbose"));
    }
    mistakes.add(telestion("config", "--dev", "--NATS_KEY", key).fails(2, "--KEY=VALUE"));
    mistakes.add(telestion("config", "--dev", "--NATS_KEY=" + key).succeeds());
    mistakes.add(
        telestion("systemd", "service:hello", "--no-nats", "--NATS_KEY=" + key).succeeds());
    mistakes.add(
        run(
            "service:telestion.mqtt",
            "--url=mqtts://127.0.0.1:" + freePort(),
            "--subscribe.a=b",
            "--clientCert=" + key,
            "--clientKey=" + key));
    mistakes.add(
        run(
                "service:telestion.mqtt",
                "--url=mqtts://127.0.0.1:" + freePort(),
                "--subscribe.a=b",
                "--clientCert=" + PUBLIC,
                "--clientKey=" + bare)
            .fails(15, "clientKey"));
    mistakes.add(
        telestion(
                "run",
                "service:hello",
                "--dev",
                "--NATS_URL=127.0.0.1:" + freePort(),
                "--NATS_CERT=" + PUBLIC,
                "--NATS_KEY=" + bare)
            .fails(14, "NATS_KEY"));
    for (String variable : List.of("TELESTION_CA_CERT", "CONFIG_FILE")) {
      env.put(variable, key);
      mistakes.add(run("service:hello").fails(14));
      env.remove(variable);
    }

    for (Launch mistake : mistakes) {
      mistake.exitCode();
      assertThat(mistake.output()).doesNotContain(encoded.substring(100, 120));
      assertThat(bare.lines().filter(line -> line.length() > 20))
          .isNotEmpty()
          .noneMatch(line -> mistake.output().contains(line.substring(4, 20)));
    }
  }

  @Test
  void packWarnsOfWhatLooksPrivateOrBrokenUnlessItIsExcluded() throws IOException {
    List<String> doubtful =
        List.of(".env", "a/.env.local", "data/1.rec", "data/2.rec", "lib/app.jar", "lib/cut.jar");
    doubtful.forEach(
        name ->
            write(
                "build/" + name,
                name.contains("app") ? "version https://git-lfs.github.com/spec/v1\n" : "x"));
    write("build/.env.example", "x");
    write("build/a/lib/cut.txt", "x");

    assertThat(telestion("pack", "build", "-o", "app.zip").succeeds().stderr())
        .contains(doubtful)
        .contains("Git LFS")
        .doesNotContain("example");
    Launch clean =
        telestion(
                "pack",
                "build",
                "-o",
                "app.zip",
                "--exclude=.env",
                "--exclude=**/*.local",
                "--exclude=data/",
                "--exclude=./lib/*")
            .succeeds();

    assertThat(clean.stderr()).isEmpty();
    assertThat(spawn("unzip", "-Z1", "app.zip").succeeds().stdout().lines())
        .contains(".env.example", "a/lib/cut.txt")
        .doesNotContainAnyElementsOf(doubtful);
    telestion("pack", "build", "-o", "app.zip", "--exclude=[").fails(2, "no glob");
  }

  @Test
  void anAppendedSignatureKeepsTheUrlsOfTheOthers() {
    telestion("keygen").succeeds();
    telestion("keygen", "-o", "new").succeeds();
    telestion("pack", "build", "-o", "app.zip").succeeds();
    telestion("sign", "app.zip", "--key", SECRET, "--for", "https://example.org/staging.zip")
        .succeeds();
    telestion("sign", "app.zip", "--key", "new.secret.asc", "--append").succeeds();

    assertThat(
            telestion("verify", "app.zip", "--trust", "new.public.asc", "--json")
                .json()
                .getJsonArray("for"))
        .containsExactly("https://example.org/staging.zip");
  }
}
