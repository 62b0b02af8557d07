package dev.telestion.resolver.lookup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.publish.Exclusions;
import dev.telestion.archives.publish.Packer;
import dev.telestion.archives.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DescriptorChecksTest {
  @TempDir Path folder;

  private DescriptorChecks check(Map<String, String> files) throws IOException {
    files.forEach((name, text) -> Tool.write(folder.resolve(name), text.getBytes(UTF_8)));
    return new DescriptorChecks(
        new Packer(folder, folder.resolve("out.zip"), new Exclusions(List.of())).entries());
  }

  @Test
  void everyBadDescriptorIsReportedAtOnce() throws IOException {
    DescriptorChecks checks =
        check(
            Map.of(
                "a.json",
                "{\n\"main\" 1}",
                "b.json",
                "{\"options\": {}}",
                "descriptors/c.json",
                "{\"main\": 5}"));
    assertThat(checks.findings().errors())
        .satisfiesExactly(
            error -> assertThat(error).contains("a.json", "2"),
            error -> assertThat(error).contains("b.json", "\"main\" is missing"),
            error -> assertThat(error).contains("descriptors/c.json", "main"));
  }

  @Test
  void dataFilesAreNoDescriptorsAndAMissingClassIsAWarning() throws IOException {
    DescriptorChecks checks =
        check(
            Map.of(
                "app.json",
                "{\"main\": \"a.App\"}",
                "table.json",
                "[1]",
                "package.json",
                "{\"main\": \"./lib\"}",
                "web/broken.json",
                "{"));
    assertThat(checks.services()).containsExactly("app");
    assertThat(checks.findings().errors()).isEmpty();
    assertThat(checks.findings().warnings())
        .singleElement()
        .asString()
        .contains("a.App is not in the folder");
    assertThat(check(Map.of("a/App.class", "")).findings().warnings()).isEmpty();
  }

  @Test
  void aFolderNeedsADescriptorOrAMainVerticle() throws IOException {
    assertThat(check(Map.of("App.class", "")).findings().errors())
        .singleElement()
        .asString()
        .contains("no descriptor");
    assertThat(check(Map.of("META-INF/MANIFEST.MF", "Main-Verticle: App\n")).findings().errors())
        .isEmpty();
  }
}
