package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Published libraries and others' habits, in archives side by side and across reloads. */
class LibrariesIT extends Lab {
  private static final Path JARS = DIST.resolveSibling("library-jars");
  private static final String PAIR = "'a': {'main': 'a.zip::app'}, 'b': {'main': 'b.zip::app'}";
  private static final String QUERY =
      """
      try (var database = java.sql.DriverManager.getConnection("%s");
          var rows = database.createStatement().executeQuery("select 6 * 7")) {
        rows.next();
        result = rows.getInt(1);
      }""";

  /** An archive whose service runs the code, and prints its file {@code tag} and the result. */
  private void archive(String name, String tag, String code, String... jars) throws IOException {
    Map<String, byte[]> files =
        new HashMap<>(
            Classes.compile(
                "App",
                """
                public class App extends io.vertx.core.AbstractVerticle {
                  @Override public void start() throws Exception {
                    Object result;
                    %s
                    System.out.println(vertx.fileSystem().readFileBlocking("webroot/tag") + " got " + result);
                  }
                }"""
                    .formatted(code)));
    for (String jar : jars) {
      files.put("lib/" + jar, Files.readAllBytes(JARS.resolve(jar)));
    }
    write(name, Classes.zip(files, Map.of("app.json", "{\"main\": \"App\"}", "webroot/tag", tag)));
  }

  private Launch worksSideBySideAndAcrossReloads(String code, String expected, String... jars)
      throws IOException {
    archive("a.zip", "a0", code, jars);
    archive("b.zip", "b0", code, jars);
    Launch launch = run(stack(PAIR), "--trial=0s");
    launch
        .says("a0 got " + expected)
        .says("b0 got " + expected)
        .says("[a] Started")
        .says("[b] Started");
    for (int i = 1; i <= 3; i++) {
      archive("a.zip", "a" + i, code, jars);
      telestion("reload").succeeds();
      launch.says("a" + i + " got " + expected);
    }
    return launch;
  }

  private void assertOldVersionsAreUnloaded(Launch launch) {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin/jcmd");
    Path commands = write("commands", "GC.run\nVM.class_hierarchy App\n");
    await()
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () ->
                assertThat(
                        spawn(jcmd, launch.process.pid(), "-f", commands)
                            .succeeds()
                            .stdout()
                            .lines())
                    .filteredOn(line -> line.contains("-App/"))
                    .hasSize(2));
  }

  @ParameterizedTest
  @CsvSource({"sqlite-jdbc.jar, jdbc:sqlite::memory:", "h2.jar, jdbc:h2:mem:"})
  void aJdbcDriverWorksEveryTime(String jar, String url) throws IOException {
    assertOldVersionsAreUnloaded(worksSideBySideAndAcrossReloads(QUERY.formatted(url), "42", jar));
  }

  @Test
  void aNativeLibraryLoadsEveryTime() throws IOException {
    // Both archives unpack it, as on a new machine.
    env.put(
        "JAVA_OPTS",
        "-Duser.home=" + dir + " -Djava.io.tmpdir=" + Files.createDirectory(dir.resolve("tmp")));
    worksSideBySideAndAcrossReloads(
        """
        Class<?> port = Class.forName("com.fazecast.jSerialComm.SerialPort");
        result = port.getMethod("getCommPorts").invoke(null).getClass().getSimpleName()
            + " " + (port.getClassLoader() == App.class.getClassLoader());""",
        "SerialPort[] true",
        "jSerialComm.jar");
  }

  @Test
  void neitherAThreadLocalNorJacksonKeepsAnOldVersion() throws IOException {
    assertOldVersionsAreUnloaded(
        worksSideBySideAndAcrossReloads(
            """
            class Kept { static final ThreadLocal<Object> LOCAL = new ThreadLocal<>(); public int n = 5; }
            Kept.LOCAL.set(new Kept());
            result = io.vertx.core.json.Json.encode(new Kept());""",
            "{\"n\":5}"));
  }

  @Test
  void aThreadThatOutlivesItsMakerKeepsNoOldVersion() throws IOException {
    assertOldVersionsAreUnloaded(
        worksSideBySideAndAcrossReloads(
            """
            System.getProperties().put("timer" + System.nanoTime(), new java.util.Timer(true));
            result = vertx.fileSystem().exists(".") != null;""",
            "true"));
  }

  @Test
  void mainVerticleMayBeABareServiceName() {
    write(
        "app.zip",
        Classes.zip(
            Classes.beacon("1"),
            Map.of(
                "beacon.json", "{\"main\": \"Beacon\"}",
                "META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nMain-Verticle: beacon\n")));

    assertThat(runOnce("app.zip").getString("release")).isEqualTo("1");
  }

  @Test
  void aSourceDeploysItsSiblingByClassName() {
    write("Beacon.java", Classes.beaconSource("sibling"));
    write(
        "First.java",
        "public class First extends io.vertx.core.AbstractVerticle { public void start() { vertx.deployVerticle(\"Beacon\"); } }");

    assertThat(runOnce("First.java").getString("release")).isEqualTo("sibling");
  }

  @Test
  void whatCannotRunHereNamesItsCauseAndTheWayOut() {
    Classes.compile(
            "Old",
            "public class Old extends io.vertx.core.AbstractVerticle { public void start(io.vertx.core.Future<Void> done) {} }")
        .forEach(this::write);
    Classes.compile("Plain", "public class Plain { public static void main(String[] words) {} }")
        .forEach(this::write);
    write("a.groovy", "println 1");
    write("a.py", "print(1)");

    Map.of("Old", "Vert.x 3", "Plain", "exec:java", "a.groovy", "Groovy", "a.py", "exec:python3")
        .forEach(
            (identifier, cause) -> {
              run(identifier).fails(identifier.endsWith(".py") ? 14 : 15, cause);
              assertThat(telestion("check", identifier, "--dev").says(cause).exitCode())
                  .isNotZero();
            });
  }

  @Test
  void yamlAndAStoreAreLayersOfTheConfiguration() {
    write("site.yaml", "pin: 007\nsite: Kiruna\n");
    write("store.properties", "site=Esrange\nport=5\n");
    String store =
        "{\"type\": \"file\", \"format\": \"properties\", \"config\": {\"path\": \"store.properties\"}}";

    assertThat(
            runOnce(beacon("'description': ''"), "--CONFIG_FILE=site.yaml", "--config-store", store)
                .getJsonObject("config")
                .getMap())
        .containsEntry("pin", "007")
        .containsEntry("port", 5);
  }
}
