package dev.telestion.launcher.e2e;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.launcher.e2e.MavenHost.dependency;
import static dev.telestion.launcher.e2e.MavenHost.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestCa;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MavenIT extends Lab {
  private static final String ID = "maven:org.example:app:1::beacon";
  private static final byte[] DESCRIPTOR =
      Classes.zip(Map.of(), Map.of("beacon.json", "{\"main\": \"Beacon\"}"));
  private static final String NEEDS_CORE =
      "<dependencies>" + dependency("core", "1", "") + "</dependencies>";

  private MavenHost repository(boolean tls) {
    WebHost host = webHost(tls);
    env.put("TELESTION_REPOSITORY", host.url("/").toString());
    return new MavenHost(host);
  }

  private static byte[] core(String release) {
    return Zips.of(Classes.beacon(release));
  }

  @Test
  void dependenciesFollowMavensRulesAndOnceFetchedNeedNoRepository() throws IOException {
    MavenHost first = repository(false);
    MavenHost second = new MavenHost(webHost(false));
    WebHost namedInAPom = webHost(false);
    env.merge("TELESTION_REPOSITORY", "," + second.host().url("/"), String::concat);
    first.serve(
        path("parent", "1", "pom"),
        MavenHost.pom(
            "parent",
            "1",
            "<packaging>pom</packaging><properties><range>[1,3)</range></properties>"),
        null);
    first.publish(
        "app",
        "1",
        DESCRIPTOR,
        "<parent><groupId>org.example</groupId><artifactId>parent</artifactId><version>1</version></parent>"
            + "<repositories><repository><id>x</id><url>"
            + namedInAPom.url("/")
            + "</url></repository></repositories><dependencies>"
            + dependency(
                "middle",
                "${range}",
                "<exclusions><exclusion><groupId>*</groupId><artifactId>excluded</artifactId></exclusion></exclusions>")
            + dependency("tested", "1", "<scope>test</scope>")
            + dependency("given", "1", "<scope>provided</scope>")
            + dependency("extra", "1", "<optional>true</optional>")
            + dependency("vertx-core", "4.4.0", "").replace("org.example", "io.vertx")
            + dependency("telestion-api", "0.1.0", "").replace("org.example", "dev.telestion")
            + "</dependencies>",
        PUBLISHER);
    second.serve(
        "/org/example/middle/maven-metadata.xml",
        "<metadata><versioning><versions><version>2</version><version>3</version></versions></versioning></metadata>"
            .getBytes(UTF_8),
        null);
    second.publish(
        "middle",
        "2",
        Zips.version("middle"),
        "<dependencies>"
            + dependency("core", "1", "<scope>runtime</scope>")
            + dependency("excluded", "1", "")
            + "</dependencies>",
        null);
    second.publish("core", "1", core("deep"), "", null);
    env.put("TELESTION_TRUST", write("key.asc", PUBLISHER.publicKey()).toString());
    env.put("TELESTION_DOWNLOAD_RETRY", "0s");
    run(ID, "--offline").fails(16, "telestion fetch");

    telestion("fetch", ID).succeeds();
    first.host().calls.clear();
    second.host().calls.clear();
    assertThat(runOnce(ID, "--offline").getString("release")).isEqualTo("deep");
    assertThat(List.of(first.host().calls, second.host().calls, namedInAPom.calls))
        .allMatch(List::isEmpty);
    assertThat(dir.resolve(".m2")).doesNotExist();

    try (Stream<Path> files = Files.walk(dir.resolve("cache/telestion/runtimes"))) {
      Files.writeString(
          files.filter(file -> file.endsWith("core-1.jar")).findFirst().orElseThrow(), "damaged");
    }
    assertThat(telestion("fetch", ID).succeeds().stderr()).contains("damaged");
    first.host().close();
    second.host().close();
    assertThat(runOnce(ID).getString("release")).isEqualTo("deep");
  }

  @Test
  void thePomMustPassBeforeItIsReadAndDependenciesMustMatchTheirChecksums() {
    MavenHost repository = repository(false);
    env.put("TELESTION_TRUST", write("key.asc", PUBLISHER.publicKey()).toString());
    repository.publish("app", "1", DESCRIPTOR, "", PUBLISHER);
    repository.publish("core", "1", core("1"), "", null);
    repository.serve(path("app", "1", "pom"), MavenHost.pom("app", "1", NEEDS_CORE), null);
    telestion("fetch", ID).fails(17, "app-1.pom");
    assertThat(repository.host().callsTo(path("core", "1", "pom"))).isEmpty();

    repository.publish("app", "1", DESCRIPTOR, NEEDS_CORE, PUBLISHER);
    repository.host().serve(path("core", "1", "jar"), core("2"));
    telestion("fetch", ID).fails(17, "core-1.jar", "does not match the repository's checksum");
    repository.host().on(path("core", "1", "jar.sha1"), call -> call.head(404));
    telestion("fetch", ID).fails(17, "core-1.jar", "no checksum");
    repository.host().on(path("core", "1", "jar"), call -> call.head(404));
    telestion("fetch", ID).fails(16, "org.example:core:jar:1", "--repository");

    repository.publish("core", "1", core("1"), "", null);
    telestion("fetch", ID, "--verify-dependencies").fails(17, "core-1.pom", "no signature");
    repository.publish("core", "1", core("1"), "", PUBLISHER);
    telestion("fetch", ID, "--verify-dependencies").succeeds();
    runOnce(ID, "--verify-dependencies", "--offline");
  }

  @Test
  void aMirrorAndItsLoginComeFromTheUsersSettings() {
    MavenHost mirror = repository(true);
    mirror.publish("app", "1", DESCRIPTOR, NEEDS_CORE, null);
    mirror.publish("core", "1", core("1"), "", null);
    WebHost original = webHost(false);
    env.put("MIRROR_PASSWORD", "hunter2");
    write(
        ".m2/settings.xml",
        """
        <settings><mirrors><mirror><id>near</id><mirrorOf>far</mirrorOf><url>%s</url></mirror></mirrors>
        <servers><server><id>near</id><username>op</username><password>${env.MIRROR_PASSWORD}</password></server></servers></settings>
        """
            .formatted(mirror.host().url("/")));
    telestion(
            "fetch",
            ID,
            "--repository",
            "far::" + original.url("/"),
            "--ca-cert",
            TestCa.CERTIFICATE)
        .succeeds();
    assertThat(original.calls).isEmpty();
    assertThat(mirror.host().calls)
        .isNotEmpty()
        .map(call -> call.headers.get("Authorization"))
        .containsOnly("Basic " + Base64.getEncoder().encodeToString("op:hunter2".getBytes(UTF_8)));

    write(
        ".m2/settings.xml",
        "<settings>\n<servers><server><password>swordfish</pass></server></servers></settings>");
    assertThat(telestion("fetch", ID).fails(14, "settings.xml:2:").stderr())
        .doesNotContain("swordfish");
  }

  @Test
  void aRepublishedVersionThatDoesNotStartFallsBackWithItsOwnDependencies() {
    MavenHost repository = repository(false);
    repository.publish("core", "1", core("1"), "", null);
    repository.publish("app", "1", DESCRIPTOR, NEEDS_CORE, null);
    run(ID).says("Started").stop();
    repository.publish("app", "1", Classes.beaconZip("faulty"), "", null);
    assertThat(run(ID).says("FALLING BACK").started().getString("release")).isEqualTo("1");
  }

  @Test
  void aSnapshotIsItsLatestBuildAndAFolderIsARepository() {
    String folder = "stick/org/example/app/1-SNAPSHOT/";
    write(
        folder + "maven-metadata.xml",
        "<metadata><versioning><snapshot><timestamp>20260101.120000</timestamp><buildNumber>7</buildNumber></snapshot></versioning></metadata>");
    write(folder + "app-1-20260101.120000-7.jar", Classes.beaconZip("7"));
    write(folder + "app-1-20260101.120000-7.pom", MavenHost.pom("app", "1-SNAPSHOT", ""));
    assertThat(
            runOnce("maven:org.example:app:1-SNAPSHOT::beacon", "--repository", "stick")
                .getString("release"))
        .isEqualTo("7");
  }

  @Test
  void aSignedReleaseDoesNotRunUnderAnotherVersionAndUnsignedDependenciesAreNamed() {
    MavenHost repository = repository(false);
    env.put("TELESTION_TRUST", write("key.asc", GnuPg.PUBLISHER.publicKey()).toString());
    repository.publish("core", "1", core("1"), "", null);
    repository.publish("app", "1", DESCRIPTOR, NEEDS_CORE, GnuPg.PUBLISHER);
    assertThat(telestion("fetch", ID).succeeds().stderr()).contains("--verify-dependencies");
    repository.serve(path("app", "2", "jar"), DESCRIPTOR, GnuPg.PUBLISHER);
    repository.serve(
        path("app", "2", "pom"), MavenHost.pom("app", "1", NEEDS_CORE), GnuPg.PUBLISHER);
    run(ID.replace(":1:", ":2:"))
        .fails(17, "it is org.example:app:1, but org.example:app:2 was asked for");
  }
}
