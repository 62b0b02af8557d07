package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class NewProjectIT extends Lab {
  @Test
  void aNewProjectBuildsIntoAnArchiveThatRunsOnceSigned() throws IOException {
    Path project = dir.resolve("my work/frame-decoder");
    String archive =
        telestion("new", project, "--package", "space.aurora", "--json")
            .json()
            .getString("archive");
    Path descriptor = project.resolve("src/main/resources/descriptors/frame-decoder.json");
    String schema = new JsonObject(Files.readString(descriptor)).getString("$schema");
    assertThat(descriptor.resolveSibling(schema)).exists();

    assertThat(mavenPackage(project))
        .contains("Tests run: 1, Failures: 0, Errors: 0", "space.aurora.FrameDecoderServiceTest");
    assertThat(Files.size(Path.of(archive))).as("it bundles no library").isLessThan(20_000);

    telestion("keygen").succeeds();
    telestion("sign", archive, "--key", "publisher.secret.asc").succeeds();
    run(archive, "--trust", "publisher.public.asc", "--input", "raw")
        .says("Decoding raw to values")
        .stop();
  }

  @Test
  void aBadNameOrAFolderInUseWritesNothing() {
    telestion("new", "a<b").fails(2, "frame-decoder");
    write("taken/pom.xml", "mine");
    telestion("new", "taken").fails(14, "exists already");
    assertThat(dir.resolve("a<b")).doesNotExist();
    assertThat(dir.resolve("taken").toFile().list()).containsExactly("pom.xml");
    assertThat(dir.resolve("taken/pom.xml")).hasContent("mine");
  }

  /** With an empty local repository, and this build's in place of the central one. */
  private String mavenPackage(Path project) {
    Path settings =
        write(
            "settings.xml",
            """
            <settings>
              <localRepository>%s</localRepository>
              <mirrors><mirror><id>build</id><mirrorOf>*,!telestion</mirrorOf><url>%s</url></mirror></mirrors>
            </settings>
            """
                .formatted(
                    dir.resolve("m2"), Path.of(System.getProperty("telestion.libraries")).toUri()));
    env.put("MAVEN_OPTS", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1");
    return spawn(
            "mvn",
            "-B",
            "-ntp",
            "-o",
            "-Daether.offline.protocols=file",
            "-s",
            settings,
            "-f",
            project,
            "package")
        .succeeds()
        .stdout();
  }
}
