package dev.telestion.resolver.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.Zips;
import dev.telestion.resolver.model.ServiceOptions;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DescriptorResolutionTest extends ResolverFixture {
  @Test
  void theInnerDescriptorsOptionsWinExceptConfig() {
    descriptor(
        "inner",
        "{'main': IDLE, 'options': {'instances': 3, 'worker': false, 'config': {'a': 'inner', 'b': 'inner'}}}");
    descriptor(
        "outer",
        "{'main': 'service:inner', 'options': {'instances': 5, 'workerPoolName': 'p', 'config': {'a': 'outer'}}}");
    flags = ServiceOptions.of(2, ThreadingModel.WORKER);
    Member member = resolve("service:outer").members().get(0);
    DeploymentOptions options = ((Workload.InProcess) member.workload()).options().toVertx();
    assertThat(options.getInstances()).isEqualTo(3);
    assertThat(options.getThreadingModel()).isEqualTo(ThreadingModel.EVENT_LOOP);
    assertThat(options.getWorkerPoolName()).isEqualTo("p");
    assertThat(member.config().values()).isEqualTo(Map.of("a", "outer", "b", "inner"));
  }

  @Test
  void aFolderGivesItsDescriptorsAndPluginsAndAFileItsNeighbours() {
    descriptor("descriptors/a", "{'main': 'service:b'}");
    Tool.write(
        dir.resolve("plugins/p.jar"), Zips.of(Map.of("b.json", json("{'main': 'site/c.json'}"))));
    Tool.write(dir.resolve("plugins/._p.jar"), new byte[] {1});
    descriptor("site/c", "{'main': 'd.json'}");
    descriptor("site/d", "{'main': IDLE, 'options': {'config': {'found': true}}}");
    assertThat(resolve("service:a").config().values()).containsEntry("found", true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"service:a", "a.json"})
  void aManifestNamesADescriptorAndTheArchiveIsSearchedFirst(String mainVerticle) {
    descriptor("b", "{'main': IDLE, 'options': {'config': {'from': 'path'}}}");
    descriptor("c", "{'main': IDLE}");
    Tool.write(
        dir.resolve("app.zip"),
        Zips.of(
            Map.of(
                "META-INF/MANIFEST.MF",
                    ("Manifest-Version: 1.0\r\nMain-Verticle: " + mainVerticle + "\r\n")
                        .getBytes(UTF_8),
                "a.json", json("{'main': 'service:b'}"),
                "b.json",
                    json("{'main': 'service:c', 'options': {'config': {'from': 'archive'}}}"))));
    assertThat(resolve("app.zip").config().values()).containsEntry("from", "archive");
  }

  @Test
  void anArchiveSaysWhatItHasInsteadAndKeepsPathsInside() {
    descriptor("outside", "{'main': IDLE}");
    Tool.write(
        dir.resolve("app.zip"),
        Zips.of(
            Map.of(
                "build/a.json",
                json("{}"),
                "decoder.json",
                json("{'main': '../../../../../../../outside.json'}"))));
    assertThatThrownBy(() -> resolve("app.zip::a"))
        .hasMessageContaining("zip the folder's content");
    assertThatThrownBy(() -> resolve("app.zip::decodr"))
        .hasMessageContaining("Did you mean decoder?");
    assertThatThrownBy(() -> resolve("app.zip"))
        .hasMessageContainingAll("Main-Verticle", "::NAME", "decoder");
    assertThatThrownBy(() -> resolve("app.zip::decoder"))
        .hasMessageContainingAll("There is no ../", "app.zip");
  }

  @Test
  void aCycleShowsItsChain() {
    descriptor("a", "{'main': 'service:b'}");
    descriptor("b", "{'services': {'m': {'main': 'a.json'}}}");
    assertThatThrownBy(() -> resolve("service:a"))
        .hasMessageMatching("(?s).*cycle: .*a.json -> .*b.json -> .*a.json.*");
  }

  @Test
  void aChainMayHave32Descriptors() {
    descriptor("d1", "{'main': IDLE}");
    for (int i = 2; i <= 33; i++) {
      descriptor("d" + i, "{'main': 'service:d" + (i - 1) + "'}");
    }
    assertThat(resolve("service:d32").members()).hasSize(1);
    assertThatThrownBy(() -> resolve("service:d33")).hasMessageContaining("limit of 32");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          []                                                 | must be a JSON object
          {'mian': IDLE}                                     | Did you mean main?
          {'main': 5}                                        | "main" must be a string
          {'main': IDLE, 'services': {'a': {'main': IDLE}}}  | both "main" and "services"
          {'main': IDLE, 'options': {'instances': 0}}        | "options.instances" must be a whole number from 1
          {'main': IDLE, 'options': {'config': []}}          | "options.config" must be an object
          {'main': IDLE, 'restart': 'yes'}                   | one of on-failure, always, never
          {'main': IDLE, 'startTimeout': 30}                 | a duration such as
          {'main': 'exec:/bin/sh', 'ready': {'tcp': 'x'}}    | "ready.tcp" must be a port
          {'main': 'exec:/bin/sh', 'workingDir': 'nowhere'}  | workingDir nowhere
          {'main': 'org.Absent'}                             | Class org.Absent
          {'main': 'java.lang.String'}                       | not a verticle
          {'services': {}}                                   | is empty
          {'services': {'a': 'service:b'}}                   | "services.a" must be an object
          """)
  void aBadDescriptorIsNamedWithItsFault(String text, String words) {
    descriptor("bad", text);
    assertThatThrownBy(() -> resolve("service:bad")).hasMessageContainingAll("bad.json", words);
  }

  @Test
  void anUnknownFieldIsAWarningAndUnderCheckAnError() {
    descriptor("a", "{'$schema': 'x', 'main': IDLE, 'config': {}, 'options': {'instnces': 2}}");
    assertThat(resolve("service:a").warnings())
        .satisfiesExactlyInAnyOrder(
            warning -> assertThat(warning).contains("options.instnces", "Did you mean instances?"),
            warning -> assertThat(warning).contains("\"config\"", "inside \"options\""));
    purpose = ResolveRequest.Purpose.CHECK;
    assertThatThrownBy(() -> resolve("service:a")).hasMessageStartingWith("2 problems");
  }

  @Test
  void requiredValuesComeFromAnyLayerAndAreMissedTogether() {
    descriptor("a", "{'main': IDLE, 'options': {'config': {'SERVICE_NAME': 'dish'}}}");
    required = List.of("NATS_URL", "SERVICE_NAME", "DATA_DIR");
    environment.put("DATA_DIR", "");
    assertThatThrownBy(() -> resolve("service:a"))
        .hasMessageContainingAll("NATS_URL, DATA_DIR.", "--dev");
    assertThat(resolve("service:a", "--NATS_URL=h", "--DATA_DIR=d").name()).isEqualTo("dish");
  }

  @Test
  void aStrictServiceSeesOnlyWhatIsDeclaredOrGivenByName() {
    descriptor(
        "a",
        "{'main': IDLE, 'strictConfig': true, 'options': {'config': {'own': 1}}, 'configSchema': {'properties': {'baud': {'type': 'integer'}}}}");
    environment.putAll(Map.of("HOME", "/h", "baud", "9600", "SERVICE_NAME", "dish"));
    Plan plan = resolve("service:a", "--own=2", "--stray=1", "--services.dish.named=x");
    assertThat(plan.members().get(0).config().values())
        .isEqualTo(Map.of("own", 2, "baud", 9600, "named", "x"));
    assertThat(plan.warnings()).singleElement().asString().contains("stray");
  }

  @Test
  void aScriptThatCannotRunIsFoundOutBeforeTheStart() {
    Tool.write(dir.resolve("dos.sh"), "#!/bin/sh\r\ntrue\r\n".getBytes(UTF_8))
        .toFile()
        .setExecutable(true);
    Tool.write(dir.resolve("odd.sh"), "#!/no/such/shell\n".getBytes(UTF_8))
        .toFile()
        .setExecutable(true);
    Tool.write(dir.resolve("plain.sh"), "#!/bin/sh\n".getBytes(UTF_8));
    assertThatThrownBy(() -> resolve("exec:./dos.sh")).hasMessageContaining("Windows line ends");
    assertThatThrownBy(() -> resolve("exec:./odd.sh")).hasMessageContaining("/no/such/shell");
    assertThatThrownBy(() -> resolve("exec:./plain.sh")).hasMessageContaining("chmod +x");
    assertThatThrownBy(() -> resolve("exec:plain.sh")).hasMessageContaining("exec:./plain.sh");
    assertThatThrownBy(() -> resolve("exec:sleep 5")).hasMessageContaining("No shell");
  }
}
