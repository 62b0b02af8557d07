package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.telestion.common.Folders;
import dev.telestion.resolver.loading.ServiceClassLoader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Services that bring Vert.x 5, in its oldest and in a recent version. */
class VertxFiveIT extends Lab {
  private static final String RECENT = "5.2.3";

  private static List<Path> jars(String version) throws IOException {
    List<Path> jars = Folders.list(DIST.resolve("../../../.test-jars/" + version).normalize());
    assertThat(jars).as("the jars that bin/test fetches").isNotEmpty();
    return jars;
  }

  private static Map<String, byte[]> modern(String version) throws IOException {
    String source = Classes.source("/five/Modern");
    String classPath = jars(version).stream().map(Path::toString).collect(Collectors.joining(":"));
    return Classes.javac("Modern", source, classPath + ":" + DIST.resolve("lib/telestion.jar"));
  }

  /** An archive with the service {@code app}. */
  private String archive(String version, Map<String, byte[]> classes, String descriptor)
      throws IOException {
    Map<String, byte[]> files = new HashMap<>(classes);
    for (Path jar : jars(version)) {
      files.put("lib/" + jar.getFileName(), Files.readAllBytes(jar));
    }
    write("app.zip", Classes.zip(files, Map.of("app.json", descriptor.replace('\'', '"'))));
    return "app.zip::app";
  }

  private String modernArchive(String version) throws IOException {
    return archive(version, modern(version), "{'main': 'Modern'}");
  }

  private Launch order(String order) {
    return telestion("send", "modern", order, "--request");
  }

  @ParameterizedTest
  @ValueSource(strings = {"5.0.0", RECENT})
  void itIsAMemberLikeAnyOther(String version) throws IOException {
    Classes.compile(
            "Old",
            "public class Old extends io.vertx.core.AbstractVerticle { public void start() { vertx.eventBus().consumer(\"old\", m -> m.reply(\"four\")); } }")
        .forEach(this::write);
    String stack =
        stack(
            "'old': {'main': 'Old'}, 'new': {'main': '%s', 'after': ['old'], 'options': {'worker': true, 'config': {'rate': 5}}}"
                .formatted(modernArchive(version)));
    assertThat(telestion("check", stack, "--dev", "--no-nats").succeeds().stdout())
        .contains("its own Vert.x " + version);

    Launch launch =
        run(stack, "--log-level", "new=debug", "--trial", "0s")
            .says("Vert.x " + version)
            .says("a detail")
            .says("[new] Started");

    assertThat(launch.event("STARTED", 1).getJsonObject("config").getInteger("rate")).isEqualTo(5);
    assertThat(launch.event("STARTED", 1).getString("model")).isEqualTo("WORKER");
    assertThat(order("ask").succeeds().stdout()).contains("heard four");
    order("dance").fails(1, "unknown order");
    assertThat(order("write").succeeds().stdout()).contains("written true");
    telestion("send", "modern", "throw").succeeds();
    launch.says("it broke");
    assertThat(statusOf("new").getMap()).containsEntry("errors", 1).containsEntry("drops", 0);
    telestion("send", "modern", "leave").succeeds();
    await().until(() -> statusOf("new").getString("state").equals("stopped"));
    assertThat(launch.events("OWN")).hasSize(1);
    launch.stop();
  }

  @ParameterizedTest
  @ValueSource(strings = {"5.0.0", RECENT})
  void aFloodPassesWholeAcrossARestart(String version) throws Exception {
    int port = freePort();
    Launch launch =
        run(stack(
                """
            'recorder': {'main': 'service:telestion.recorder'}, 'new': {'main': '%s', 'after': ['recorder']},
            'tcp': {'main': 'service:telestion.tcp', 'after': ['new'], 'options': {'config': {'port': %d, 'framing': 'line', 'address': 'raw'}}}
            """
                    .formatted(modernArchive(version), port)))
            .says("[tcp] Started");
    List<String> frames = IntStream.range(0, 20_000).mapToObj(number -> "n" + number).toList();

    try (Socket modem = new Socket(InetAddress.getLoopbackAddress(), port)) {
      Launch restart = telestion("restart", "new");
      launch.says("[new] Stopped");
      modem.getOutputStream().write((String.join("\n", frames) + "\n").getBytes(UTF_8));
      restart.succeeds();
      await().until(() -> decoded().size() >= frames.size());
    }
    assertThat(decoded()).isEqualTo(frames);
  }

  private List<String> decoded() {
    Launch export = telestion("export", "data", "--format", "csv");
    export.exitCode();
    return export
        .stdout()
        .lines()
        .filter(row -> row.contains(",tm,"))
        .map(row -> row.substring(row.lastIndexOf(',') + 1))
        .toList();
  }

  @Test
  void aStuckLoopCostsARestart() throws IOException {
    Launch launch = run(modernArchive(RECENT)).says("Started");

    telestion("send", "modern", "block").succeeds();

    launch.says("stuck for 20 s").event("STARTED", 2);
    assertThat(launch.stderr()).contains("Modern.obey");
  }

  @Test
  void aFailedStartGivesItsReason() throws IOException {
    run(modernArchive(RECENT), "--refuse").fails(15, "no antenna");
  }

  @Test
  void aMavenArtifactGetsTheVertxThatItDependsOn() throws IOException {
    write(
        "own" + MavenHost.path("app", "1", "jar"),
        Classes.zip(modern(RECENT), Map.of("app.json", "{\"main\": \"Modern\"}")));
    write(
        "own" + MavenHost.path("app", "1", "pom"),
        MavenHost.pom(
            "app",
            "1",
            "<dependencies><dependency><groupId>io.vertx</groupId><artifactId>vertx-core</artifactId><version>"
                + RECENT
                + "</version></dependency></dependencies>"));

    run(
            "maven:org.example:app:1::app",
            "--repository",
            dir.resolve("own"),
            "--repository",
            System.getProperty("telestion.libraries"))
        .says("Vert.x " + RECENT)
        .started();
  }

  @Test
  void onTheServicePathOnlyWhatNeedsVertx5RunsOnIt() throws IOException {
    modern(RECENT).forEach(this::write);
    for (Path jar : jars(RECENT)) {
      write("plugins/" + jar.getFileName(), Files.readAllBytes(jar));
    }
    String stack = stack("'old': {'main': '%s'}, 'new': {'main': 'Modern'}".formatted(beacon("")));

    assertThat(telestion("check", stack, "--dev", "--no-nats").succeeds().stdout().lines())
        .filteredOn(line -> line.contains("its own Vert.x"))
        .singleElement(InstanceOfAssertFactories.STRING)
        .startsWith("new");
  }

  @Test
  void whatCannotRunIsToldTheWayOut() throws IOException {
    write("thin.zip", Classes.zip(modern(RECENT), Map.of("app.json", "{\"main\": \"Modern\"}")));
    run("thin.zip::app").fails(15, "does not bring it", "lib/");
    run(archive(RECENT, modern(RECENT), "{'main': 'Modern', 'vertx': 4}"))
        .fails(15, "Remove \"vertx\": 4");
    Map<String, byte[]> typed =
        Classes.compile(
            "Typed",
            "public class Typed extends dev.telestion.api.TelestionVerticle<dev.telestion.api.NoConfiguration> {}");
    run(archive(RECENT, typed, "{'main': 'Typed'}")).fails(15, "dev.telestion.api", "\"vertx\": 4");

    run(archive(RECENT, typed, "{'main': 'Typed', 'vertx': 4}")).says("Started").stop();
  }

  /** The port is compiled against Vert.x 4, so no compiler has checked this. */
  @ParameterizedTest
  @ValueSource(strings = {"5.0.0", RECENT})
  void allThatThePortCallsIsPublicApiOfVertx5(String version) throws Exception {
    JavaClasses ours =
        new ClassFileImporter()
            .importPackages("dev.telestion.bus.wire", "dev.telestion.launcher.member.five");
    List<String> missing = new ArrayList<>();
    try (URLClassLoader five =
        new URLClassLoader(
            ServiceClassLoader.urlsOf(jars(version)), ClassLoader.getPlatformClassLoader())) {
      for (JavaClass type : ours) {
        if (type.getName().matches(".*\\.(InletRelay|LauncherPort|Lane|SendWindow)\\b.*")) {
          continue;
        }
        for (JavaMethodCall call : type.getMethodCallsFromSelf()) {
          var target = call.getTarget();
          String owner = target.getOwner().getName();
          List<String> parameters =
              target.getRawParameterTypes().stream().map(JavaClass::getName).toList();
          if (owner.startsWith("io.vertx.")
              && (owner.matches(".*\\.(impl|internal)\\..*")
                  || Stream.of(five.loadClass(owner).getMethods())
                      .noneMatch(
                          method ->
                              method.getName().equals(target.getName())
                                  && method
                                      .getReturnType()
                                      .getName()
                                      .equals(target.getRawReturnType().getName())
                                  && Stream.of(method.getParameterTypes())
                                      .map(Class::getName)
                                      .toList()
                                      .equals(parameters)))) {
            missing.add(call.getDescription());
          }
        }
      }
    }
    assertThat(ours.contain("dev.telestion.launcher.member.five.OwnVertxProcess")).isTrue();
    assertThat(missing).isEmpty();
  }
}
