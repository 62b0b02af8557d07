package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class NewProjectIT extends Lab {
  @Test
  void aNewProjectTakesItsNamesFromItsFolderAndPackage() throws IOException {
    Path project = dir.resolve("my work/frame-decoder");
    JsonObject made = telestion("new", project, "--package", "space.aurora", "--json").json();
    Path descriptor = project.resolve("src/main/resources/descriptors/frame-decoder.json");
    JsonObject fields = new JsonObject(Files.readString(descriptor));

    assertThat(made.getString("archive")).endsWith("frame-decoder/target/frame-decoder.zip");
    assertThat(descriptor.resolveSibling(fields.getString("$schema"))).exists();
    assertThat(fields.getString("main")).isEqualTo("space.aurora.FrameDecoderService");
    assertThat(project.resolve("src/main/java/space/aurora/FrameDecoderService.java")).exists();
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
}
