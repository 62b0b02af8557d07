package dev.telestion.launcher.e2e;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static dev.telestion.launcher.e2e.MavenHost.dependency;
import static dev.telestion.launcher.e2e.MavenHost.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MavenRulesIT extends Lab {
  private static final String SNAPSHOT = "maven:org.example:app:1-SNAPSHOT::beacon";

  private MavenHost repository;

  @BeforeEach
  void openRepository() {
    repository = new MavenHost(webHost(false));
    env.putAll(
        Map.of(
            "TELESTION_REPOSITORY",
            repository.host().url("/").toString(),
            "TELESTION_DOWNLOAD_RETRY",
            "0s",
            "TELESTION_TRIAL",
            "0s"));
  }

  private static byte[] app(String release, String main) {
    return Classes.zip(
        Classes.beacon(release), Map.of("beacon.json", "{\"main\": \"" + main + "\"}"));
  }

  private void deploy(int build, byte[] jar, String morePom, GnuPg key) {
    String folder = "/org/example/app/1-SNAPSHOT/";
    String file = folder + "app-1-20260101.120000-" + build;
    repository.serve(file + ".jar", jar, key);
    repository.serve(file + ".pom", MavenHost.pom("app", "1-SNAPSHOT", morePom), key);
    repository.serve(
        folder + "maven-metadata.xml",
        "<metadata><versioning><snapshot><timestamp>20260101.120000</timestamp><buildNumber>%d</buildNumber></snapshot><lastUpdated>20260101120000</lastUpdated></versioning></metadata>"
            .formatted(build)
            .getBytes(UTF_8),
        null);
  }

  private String release(String identifier, Object... more) {
    return runOnce(identifier, more).getString("release");
  }

  @Test
  void theBuildsOfASnapshotAreVersionsOfOneArchive() {
    WebHost keys = webHost(false);
    Stream.of(PUBLISHER, STRANGER)
        .forEach(key -> keys.serve("/" + key.fingerprint.substring(24), key.publicKey()));
    env.put("TELESTION_KEYSERVER", keys.url("/") + "%016X");
    deploy(1, app("1", "Beacon"), "", PUBLISHER);
    assertThat(release(SNAPSHOT)).isEqualTo("1");

    deploy(2, app("2", "Missing"), "", PUBLISHER);
    assertThat(release(SNAPSHOT)).isEqualTo("1");

    deploy(3, app("3", "Beacon"), "", STRANGER);
    run(SNAPSHOT).fails(17, PUBLISHER.fingerprint, "1-SNAPSHOT/app-1-SNAPSHOT.jar'");
    assertThat(release(SNAPSHOT, "--unattended")).isEqualTo("1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/org/example/core/1/core-1.jar",
        "/org/example/app/1-SNAPSHOT/app-1-20260101.120000-2.jar",
        "/org/example/app/1-SNAPSHOT/app-1-20260101.120000-2.pom"
      })
  void whatLastRanStartsOfflineAfterAnUpdateThatArrivedInPart(String busy) {
    deploy(1, app("1", "Beacon"), "", null);
    assertThat(release(SNAPSHOT)).isEqualTo("1");
    repository.publish("core", "1", Zips.version("core"), "", null);
    deploy(
        2,
        app("2", "Beacon"),
        "<dependencies>" + dependency("core", "1", "") + "</dependencies>",
        null);
    repository.host().on(busy, call -> call.head(503, "Content-Length: 0"));

    telestion("fetch", SNAPSHOT).exitCode();

    assertThat(release(SNAPSHOT, "--offline")).isEqualTo("1");
  }

  @Test
  void aBuildThatWasCachedUnderItsOwnNameStillStartsOffline() throws IOException {
    deploy(1, app("1", "Beacon"), "", null);
    release(SNAPSHOT);
    for (Path entry : Folders.list(dir.resolve("cache/telestion/archives"))) {
      Files.move(
          entry,
          entry.resolveSibling(
              entry.getFileName().toString().replace("app-1-SNAPSHOT", "app-1-20260101.120000-1")));
    }

    assertThat(release(SNAPSHOT, "--offline")).isEqualTo("1");
  }

  @Test
  void aRelocationAnInheritedVersionAndAMissingPomAreTakenAsMavenTakesThem() {
    repository.serve(
        path("old", "1", "pom"),
        MavenHost.pom(
            "old",
            "1",
            "<distributionManagement><relocation><artifactId>app</artifactId></relocation></distributionManagement>"),
        null);
    repository.serve(
        path("parent", "1", "pom"),
        MavenHost.pom("parent", "1", "<packaging>pom</packaging>"),
        null);
    repository.serve(
        path("app", "1", "jar"),
        Classes.zip(Map.of(), Map.of("beacon.json", "{\"main\": \"Beacon\"}")),
        null);
    repository.serve(
        path("app", "1", "pom"),
        MavenHost.pom(
            "app",
            "${project.parent.version}",
            "<parent><groupId>org.example</groupId><artifactId>parent</artifactId><version>1</version></parent><dependencies>"
                + dependency("core", "1", "")
                + "</dependencies>"),
        null);
    repository.serve(path("core", "1", "jar"), Zips.of(Classes.beacon("bare")), null);

    assertThat(telestion("fetch", "maven:org.example:old:1::beacon").succeeds().stderr())
        .contains("has moved to", "has no POM");
    assertThat(release("maven:org.example:old:1::beacon", "--offline")).isEqualTo("bare");
  }

  @Test
  void aRepositoryWithoutSnapshotsIsNotAskedForOne() {
    write(
        ".m2/settings.xml",
        "<settings><profiles><profile><id>p</id><repositories><repository><id>r</id><url>%s</url><snapshots><enabled>false</enabled></snapshots></repository></repositories></profile></profiles></settings>"
            .formatted(repository.host().url("/")));

    telestion("fetch", SNAPSHOT).fails(16, "which has no snapshots");

    assertThat(repository.host().calls).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"app, 503", "app, 403", "core, 503", "core, 403"})
  void aPomThatHasNotArrivedIsNotTakenForAMissingOne(String name, int status) {
    repository.publish("core", "1", Zips.version("core"), "", null);
    repository.publish(
        "app",
        "1",
        app("1", "Beacon"),
        "<dependencies>" + dependency("core", "1", "") + "</dependencies>",
        null);
    repository.host().on(path(name, "1", "pom"), call -> call.head(status, "Content-Length: 0"));

    telestion("fetch", "maven:org.example:app:1::beacon").fails(16, String.valueOf(status));
    run("maven:org.example:app:1::beacon", "--offline").fails(16, "no intact copy");
  }

  @Test
  void aCacheWithoutMarksSurvivesAnUpdateThatArrivedInPart() throws IOException {
    deploy(1, app("1", "Beacon"), "", null);
    release(SNAPSHOT);
    for (Path file : Folders.list(dir.resolve("cache/telestion/runtimes/maven"))) {
      if (file.toString().endsWith(".complete")) {
        Files.delete(file);
      }
    }
    deploy(
        2,
        app("2", "Beacon"),
        "<dependencies>" + dependency("core", "1", "") + "</dependencies>",
        null);
    telestion("fetch", SNAPSHOT).fails(16, "core");

    assertThat(release(SNAPSHOT, "--offline")).isEqualTo("1");
  }
}
