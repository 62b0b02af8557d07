package dev.telestion.launcher.e2e;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class JavaVersionIT extends HttpLab {
  /** That of the tests, and every other on this machine from 17 on. */
  static Set<Path> javaHomes() throws IOException {
    Set<Path> homes = new TreeSet<>(Set.of(Path.of(System.getProperty("java.home")).toRealPath()));
    for (Path home : Folders.list(Path.of("/usr/lib/jvm"))) {
      Path release = home.resolve("release");
      if (Files.exists(release)
          && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*")) {
        homes.add(home.toRealPath());
      }
    }
    return homes;
  }

  @ParameterizedTest
  @MethodSource("javaHomes")
  void aSupportedJavaRunsItWithoutAWarning(Path home) {
    env.put("JAVA_HOME", home.toString());
    // Or the start script would go on making a class archive after the test.
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);
    Launch launch = serve(beacon(""));
    launch.started();
    assertThat(get("/metrics").body()).contains("jvm_info");
    assertThat(launch.stop().output()).doesNotContainIgnoringCase("warn");
  }

  @ParameterizedTest
  @MethodSource("javaHomes")
  void itsClassArchiveServesASignedStart(Path home) throws IOException {
    env.put("JAVA_HOME", home.toString());
    spawn(DIST.resolve("libexec/make-class-archive"), "cds").succeeds();
    Path archive =
        Folders.list(dir.resolve("cds")).stream()
            .filter(file -> file.toString().endsWith(".jsa"))
            .findAny()
            .orElseThrow();
    env.put(
        "JAVA_OPTS",
        "-Xshare:on -XX:SharedArchiveFile=" + archive + " -Xlog:class+load:file=classes.log");
    byte[] zip = Classes.beaconZip("1");

    runOnce(
        webHost(false).publish(zip, PUBLISHER.sign(zip)) + "::beacon",
        "--trust",
        write("key.asc", PUBLISHER.publicKey()));

    assertThat(Files.readString(dir.resolve("classes.log")))
        .contains("launcher.Main source: shared", "trust.Verifier source: shared");
  }

  @ParameterizedTest
  @MethodSource("javaHomes")
  void itRemembersANameForOneSecond(Path home) {
    env.put("JAVA_HOME", home.toString());
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);
    Classes.compile(
            "Names",
            """
      public class Names extends io.vertx.core.AbstractVerticle {
        public void start() {
          System.out.println("known " + java.security.Security.getProperty("networkaddress.cache.ttl")
              + ", unknown " + java.security.Security.getProperty("networkaddress.cache.negative.ttl") + ".");
        }
      }
      """)
        .forEach(this::write);

    run("Names").says("known 1, unknown 1.").stop();
  }

  @ParameterizedTest
  @CsvSource({"1.8.0_402, 8", "11.0.22, 11", "16, 16"})
  void anOlderJavaGetsOneLine(String version, int major) {
    Path java = write("old/bin/java", "#!/bin/sh\necho 'openjdk version \"" + version + "\"' >&2");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    env.put("JAVA_HOME", dir.resolve("old").toString());
    assertOneLine("is Java " + major + ".");
  }

  @Test
  void aMissingJavaGetsOneLine() throws IOException {
    env.put("JAVA_HOME", dir.toString());
    assertOneLine("has no bin/java");

    Path bare = Files.createDirectory(dir.resolve("bare"));
    for (String tool : Set.of("bash", "readlink")) {
      Files.createSymbolicLink(bare.resolve(tool), Path.of("/bin", tool));
    }
    env.remove("JAVA_HOME");
    env.put("PATH", bare.toString());
    assertOneLine("no java on the PATH");
  }

  private void assertOneLine(String phrase) {
    assertThat(telestion("--version").fails(1, "Java 17 or later", phrase).output())
        .hasLineCount(1);
  }

  @ParameterizedTest
  @MethodSource("javaHomes")
  void theUsersOwnCollectorAndHeapApplyAndJcmdFindsTheLauncher(Path home) {
    env.put("JAVA_HOME", home.toString());
    env.merge("JAVA_OPTS", " -Xshare:off -XX:+UseParallelGC -Xmx8g", String::concat);
    Launch launch = run(beacon(""));
    launch.started();
    Path jcmd = Path.of(System.getProperty("java.home"), "bin/jcmd");
    assertThat(spawn(jcmd, "-l").succeeds().stdout())
        .contains(launch.process.pid() + " dev.telestion.launcher.Main");
    assertThat(spawn(jcmd, launch.process.pid(), "VM.flags").succeeds().stdout())
        .contains("+UseParallelGC", "MaxHeapSize=8589934592");
    assertThat(launch.stop().output()).doesNotContainIgnoringCase("warn");
  }
}
