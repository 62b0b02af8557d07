package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.common.Folders;
import dev.telestion.launcher.cli.Commands;
import dev.telestion.launcher.systemd.UnitFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

class PackagesIT extends Lab {
  private static final boolean AS_ROOT = System.getProperty("user.name").equals("root");

  @Test
  void theTarballRunsASignedArchiveForAUserWhoCannotWriteToIt() throws IOException {
    Path tools = Files.createDirectory(dir.resolve("my tools"));
    spawn("tar", "-xzf", built("telestion-*.tar.gz"), "-C", tools).succeeds();
    assertThat(Folders.list(tools)).hasSize(1);
    Path home = Folders.list(tools).get(0);
    assertThat(home.resolve("lib/cds")).doesNotExist();
    command = Files.createSymbolicLink(dir.resolve("telestion"), home.resolve("bin/telestion"));
    byte[] archive = Classes.beaconZip("1");
    write("app.zip", archive);
    write("app.zip.asc", GnuPg.PUBLISHER.sign(archive));
    write("key.asc", GnuPg.PUBLISHER.publicKey());
    spawn("chmod", "-R", "a-w", tools).succeeds();
    // Or the start script would go on making a class archive after the test.
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);

    List<Object> line = new ArrayList<>();
    if (AS_ROOT) {
      spawn("chown", "-R", "65534", dir).succeeds();
      line.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    line.addAll(
        List.of(command, "run", "app.zip::beacon", "--dev", "--no-nats", "--trust=key.asc"));
    Launch launch = spawn(line.toArray());
    launch.started();
    assertThat(launch.stop().stderr()).doesNotContainIgnoringCase("warn");
  }

  @Test
  void noEntryCarriesTheBuildersNameClockOrUmask() throws IOException {
    String listing =
        spawn("tar", "--utc", "-tvzf", built("telestion-*.tar.gz")).succeeds().stdout();
    assertThat(listing.lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("([d-]rwxr-xr-x|-rw-r--r--) root/root +\\d+ \\S+ 00:00 .*"));
  }

  @Test
  void dpkgInstallsThePackageAndRemovesAllOfIt() throws IOException {
    Path root = dir.resolve("root");
    write("root/var/lib/dpkg/status", "");
    Files.createDirectories(root.resolve("var/lib/dpkg/updates"));
    dpkg(root, "--install", built("telestion*.deb"));
    assertThat(dpkg(root, "--verify", "telestion")).isEmpty();

    command = root.resolve("usr/bin/telestion");
    assertThat(telestion("--version").succeeds().stdout()).matches("telestion \\d.*\n");
    assertThat(root.resolve("lib/systemd/system/telestion@.service"))
        .hasContent(UnitFile.template());
    assertThat(root.resolve("usr/share/bash-completion/completions/telestion")).exists();
    for (String name : Commands.reference().getSubcommands().keySet()) {
      assertThat(root.resolve("usr/share/man/man1/telestion-" + name + ".1.gz")).exists();
    }
    Launch manual =
        spawn("man", "--warnings", "-M", root.resolve("usr/share/man"), "telestion-run").succeeds();
    assertThat(manual.stdout()).contains("--validation-policy", "--http [HOST:]PORT");
    assertThat(manual.stderr()).isEmpty();

    write("root/usr/share/telestion/lib/cds/jvm.jsa", "made after the installation");
    write("root/etc/telestion/aurora/station.json", "{}");
    dpkg(root, "--purge", "telestion");
    assertThat(root.resolve("usr")).doesNotExist();
    assertThat(root.resolve("etc/telestion/aurora/station.json")).exists();
  }

  @Test
  void theNoticesNameEveryLibrary() throws IOException {
    String notices = Files.readString(DIST.resolve("THIRD-PARTY-NOTICES.txt"));
    assertThat(notices)
        .contains("info.picocli:picocli:")
        .doesNotContain("vertx-codegen", "junit", "Unknown license");
    assertThat(spawn("grep", "-rh", "", DIST.resolve("licenses")).succeeds().stdout())
        .contains(
            "Legion of the Bouncy Castle", "QOS.ch", "Apache License", "Mozilla Public License");
    try (ZipFile jar = new ZipFile(DIST.resolve("lib/telestion.jar").toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName))
          .filteredOn(
              name -> name.matches("META-INF/maven/(io.netty|io.vertx|org.slf4j)/.*/pom.xml"))
          .isNotEmpty()
          .allMatch(name -> notices.contains(":" + name.split("/", -1)[3] + ":"));
    }
    try (Stream<Path> files = Files.walk(DIST.resolve("lib"))) {
      assertThat(files)
          .filteredOn(file -> file.getFileName().toString().matches("(?!telestion).*\\.jar"))
          .isNotEmpty()
          .allSatisfy(
              jar ->
                  assertThat(jar.resolveSibling("THIRD-PARTY-NOTICES.txt"))
                      .content()
                      .contains(
                          ":" + jar.getFileName().toString().replaceFirst("-\\d.*", "") + ":"));
    }
  }

  private String dpkg(Path root, String action, Object target) {
    return spawn(
            "dpkg",
            "--root=" + root,
            "--log=" + dir.resolve("dpkg.log"),
            "--force-script-chrootless,depends,not-root",
            action,
            target)
        .succeeds()
        .stdout();
  }

  private static Path built(String pattern) throws IOException {
    List<Path> files = new ArrayList<>();
    try (var matches = Files.newDirectoryStream(DIST.getParent(), pattern)) {
      matches.forEach(files::add);
    }
    assertThat(files).hasSize(1);
    return files.get(0);
  }

  @Test
  void aRunningLauncherKeepsItsVersionWhenThePackageIsReplaced() throws IOException {
    spawn("cp", "-r", DIST, "installed").succeeds();
    command = dir.resolve("installed/bin/telestion");
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);
    Launch launch = run(stack("'a': {'main': 'Beacon'}")).says("[a] Started");
    String openFiles = "/proc/" + launch.process.pid() + "/fd";
    // A file may be closed while they are listed, which makes ls fail.
    await()
        .until(
            () ->
                spawn("sh", "-c", "ls -l " + openFiles + " || true")
                    .succeeds()
                    .stdout()
                    .contains("/runtimes/"));

    Folders.delete(dir.resolve("installed"));
    write("installed/lib/telestion.jar", "another version");
    command = DIST.resolve("bin/telestion");
    stack("'a': {'main': 'Beacon'}, 'b': {'main': 'service:hello', 'process': true}");
    telestion("reload").succeeds();

    launch.says("Hello").says("keeps its version").stop();
  }
}
