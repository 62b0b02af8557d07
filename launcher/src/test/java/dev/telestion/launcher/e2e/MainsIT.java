package dev.telestion.launcher.e2e;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.common.Folders;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds across the kinds of main. */
class MainsIT extends Lab {
  private static final String SCRIPT =
      "console.log('STARTED ' + JSON.stringify({release: require('./release'), name: config.SERVICE_NAME}));";

  @Test
  void everyKindRunsFromADescriptorAStackASignedArchiveAndDeployVerticle() {
    Classes.beacon("class").forEach(this::write);
    write("src/Beacon.java", Classes.beaconSource("source"));
    write("src/app.js", SCRIPT);
    write("src/release.js", "module.exports = 'script';");
    writeJson("src/source.json", "{'main': 'Beacon.java'}");
    writeJson("src/script.json", "{'main': 'app.js'}");
    byte[] zip =
        Classes.zip(
            Map.of(),
            Map.of(
                "code/Beacon.java",
                Classes.beaconSource("zipped source"),
                "source.json",
                "{\"main\": \"code/Beacon.java\"}",
                "app.js",
                SCRIPT,
                "release.json",
                "\"zipped script\"",
                "script.json",
                "{\"main\": \"app.js\"}"));
    WebHost host = webHost(false);
    URI url = host.publish(zip, PUBLISHER.sign(zip));
    new MavenHost(host).publish("app", "1", Classes.beaconZip("maven"), "", PUBLISHER);
    env.put("TELESTION_REPOSITORY", host.url("/").toString());

    List<String> mains =
        List.of(
            "java:Beacon",
            "src/source.json",
            "src/script.json",
            url + "::source",
            url + "::script",
            "maven:org.example:app:1::beacon");
    StringJoiner members = new StringJoiner(",");
    for (int i = 0; i < mains.size(); i++) {
      members.add("'m%d': {'main': '%s'}".formatted(i, mains.get(i)));
    }
    members.add("'deployer': {'main': 'deploy.js'}");
    write(
        "deploy.js",
        new JsonArray(mains)
            + ".forEach(main => vertx.deployVerticle(main).onFailure(e => console.log('STARTED ' + JSON.stringify({release: e.message})))"
            + ".onComplete(() => console.log('DEPLOYED {}')));");
    writeJson("all.json", "{'services': {" + members + "}}");

    Launch launch = run("all.json", "--trust", write("key.asc", PUBLISHER.publicKey()));
    launch.event("STARTED", 12);
    // A stop would fail a deployment whose verticle has spoken but not yet finished its start.
    launch.event("DEPLOYED", 6);
    List<String> each =
        List.of("class", "source", "script", "zipped source", "zipped script", "maven");
    assertThat(launch.stop().events("STARTED"))
        .map(event -> event.getString("release"))
        .containsExactlyInAnyOrderElementsOf(Stream.concat(each.stream(), each.stream()).toList());
  }

  @Test
  void aScriptInAnArchiveRequiresNothingOutsideItAndIsNamedByItsPlaceThere() {
    Path outside = write("outside.js", "");
    write(
        "app.zip",
        Classes.zip(
            Map.of(),
            Map.of(
                "js/app.js",
                "\nrequire('" + outside + "');",
                "app.json",
                "{\"main\": \"js/app.js\"}")));
    assertThat(
            telestion("fetch", "app.zip::app")
                .fails(15, "js/app.js:2: Cannot find module")
                .stderr())
        .doesNotContain("in-use");
  }

  @Test
  void isolationGroupsAndThreadingModelsApply() {
    write("elsewhere/two.jar", Zips.of(Classes.beacon("2")));
    String isolated =
        "{'main': 'Beacon', 'options': {'isolationGroup': '%s', 'isolatedClasses': ['Bea*'] %s}}";
    Launch launch =
        run(
            stack(
                "'plain': {'main': 'Beacon', 'options': {'threadingModel': 'WORKER'}}, 'a1': "
                    + isolated.formatted("a", "")
                    + ", 'a2': "
                    + isolated.formatted("a", "")
                    + ", 'b': "
                    + isolated.formatted("b", ", 'extraClasspath': ['elsewhere/two.jar']")));
    launch.event("STARTED", 4);
    Map<String, JsonObject> by =
        launch.stop().events("STARTED").stream()
            .collect(Collectors.toMap(event -> event.getString("name"), event -> event));
    assertThat(by.get("a1").getInteger("loader"))
        .isEqualTo(by.get("a2").getInteger("loader"))
        .isEqualTo(by.get("a1").getInteger("contextLoader"))
        .isNotIn(by.get("plain").getInteger("loader"), by.get("b").getInteger("loader"));
    assertThat(
            Stream.of("plain", "a1", "b")
                .map(name -> by.get(name).getString("release") + by.get(name).getBoolean("worker")))
        .containsExactly("1true", "1false", "2false");
  }

  @ParameterizedTest
  @MethodSource("dev.telestion.launcher.e2e.JavaVersionIT#javaHomes")
  void virtualThreadsRunWhereJavaHasThemAndAreExplainedElsewhere(Path home) throws IOException {
    env.put("JAVA_HOME", home.toString());
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);
    write("Beacon.java", Classes.beaconSource("1"));
    write("app.js", "console.log('script on ' + java.lang.Thread.currentThread().isVirtual());");
    String virtual = "'options': {'threadingModel': 'VIRTUAL_THREAD'}";
    writeJson(
        "both.json",
        "{'services': {'a': {'main': 'Beacon.java', %1$s}, 'b': {'main': 'app.js', %1$s}}}"
            .formatted(virtual));
    Launch launch = run("both.json");
    if (Files.readString(home.resolve("release")).matches("(?s).*JAVA_VERSION=\"(1\\d|20).*")) {
      launch.fails(15, "needs Java 21");
    } else {
      assertThat(launch.started().getString("thread")).contains("VirtualThread");
      assertThat(launch.says("script on true").stop().stderr()).doesNotContainIgnoringCase("warn");
    }
  }

  @Test
  void aUnitForASourceKeepsTheWorkingFolder() {
    write("app.js", "");
    assertThat(telestion("systemd", "app.js", "--no-nats").succeeds().stdout())
        .contains("WorkingDirectory=" + dir);
  }

  @Test
  void vertxOptionsComeFromAFileAndAreChecked() {
    writeJson(
        "vertx.json",
        "\uFEFF{'eventLoopPoolSize': 1, /* one */ 'workerPoolSze': 2, 'haGroup': 'g'}");
    Launch launch = run(beacon(""), "-options", "vertx.json", "-instances", 3);
    launch.event("STARTED", 3);
    assertThat(launch.events("STARTED").stream().map(event -> event.getString("thread")).distinct())
        .hasSize(1);
    assertThat(launch.stop().stderr())
        .contains("workerPoolSze", "workerPoolSize")
        .doesNotContain("haGroup");
    run("service:beacon", "--options", "{\"workerPoolSize\": \"many\"}")
        .fails(14, "workerPoolSize must be a number");
    telestion("check", "service:beacon", "--options", "{\"workerPoolSize\": 0}")
        .fails(14, "refuses \"workerPoolSize\"");
  }

  @Test
  void aPlainRunLoadsNothingOptional() throws IOException {
    env.merge("JAVA_OPTS", " -Xlog:class+load:file=classes.log", String::concat);
    runOnce(beacon(""));
    assertThat(Files.readAllLines(dir.resolve("classes.log")))
        .anyMatch(line -> line.contains(" Beacon "))
        .filteredOn(
            Pattern.compile(
                    " (dev.telestion.runtime|javax.tools|com.sun.tools|org.mozilla|org.eclipse.aether|org.apache.maven|com.hazelcast|io.nats|org.bouncycastle|io.micrometer)\\.")
                .asPredicate())
        .isEmpty();
  }

  @Test
  void theLaunchersJarAndTheRuntimesHaveNoClassInCommon() throws IOException {
    try (ZipFile launcher = new ZipFile(DIST.resolve("lib/telestion.jar").toFile());
        Stream<Path> files = Files.walk(DIST.resolve("lib/runtimes"))) {
      List<Path> jars = files.filter(file -> file.toString().endsWith(".jar")).toList();
      assertThat(jars).hasSizeGreaterThan(4);
      for (Path jar : jars) {
        try (ZipFile runtime = new ZipFile(jar.toFile())) {
          assertThat(
                  runtime.stream()
                      .map(ZipEntry::getName)
                      .filter(name -> name.endsWith(".class") && launcher.getEntry(name) != null))
              .as(jar.toString())
              .isEmpty();
        }
      }
    }
  }

  @Test
  void aTelestion0StationRunsOnThePublishedJars() throws IOException {
    for (Path jar : Folders.list(DIST.resolveSibling("legacy-jars"))) {
      write("plugins/" + jar.getFileName(), Files.readAllBytes(jar));
    }
    Classes.beacon("1").forEach(this::write);
    int port = freePort();
    writeJson(
        "conf/config.json",
        """
        {'org.telestion.configuration': {'app_name': 'Old', 'verticles': [
          {'name': '[CONN] Bridge', 'verticle': 'de.wuespace.telestion.services.connection.EventbusTcpBridge', 'magnitude': 1,
           'config': {'host': '127.0.0.1', 'port': %d, 'inboundPermitted': [], 'outboundPermitted': ['tm']}},
          {'name': 'Twice', 'verticle': 'Beacon', 'magnitude': 2, 'config': {'own': 1}},
          {'name': 'Twice', 'verticle': 'no.such.Class', 'magnitude': 0, 'config': {}}]}}
        """
            .formatted(port));
    Launch launch = run("conf/config.json");
    assertThat(launch.event("STARTED", 2).getJsonObject("config").fieldNames())
        .containsExactly("own");
    launch.until("the bridge", () -> isListening(port)).stop();
  }
}
