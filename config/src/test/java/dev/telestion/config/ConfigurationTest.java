package dev.telestion.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigurationTest {
  static Map<String, Object> json(String singleQuoted) {
    return JsonText.requireObject(JsonText.parse(singleQuoted.replace('\'', '"'), "test"), "test");
  }

  static Configuration over(
      String descriptor, Map<String, String> environment, String... arguments) {
    List<Layer> layers = new ArrayList<>(List.of(layer(json(descriptor))));
    layers.addAll(
        Overrides.read(
                environment,
                List.of(),
                Stream.of(arguments).map(Assignment::parse).toList(),
                List.of(),
                null)
            .layers());
    return Configuration.merge(layers);
  }

  private static Layer layer(Map<String, Object> values) {
    return new Layer(Layer.Kind.DESCRIPTOR, "d.json", values);
  }

  @Test
  void layersRankAndEachValueKnowsWhatItOverrode(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("c.json"), "{\"north\": {\"a\": \"file\", \"b\": \"file\"}}");
    Overrides overrides =
        Overrides.read(
            Map.of("CONFIG_FILE", file.toString(), "a", "environment"),
            List.of("{\"a\": \"conf\"}"),
            List.of(Assignment.parse("--a=key"), Assignment.parse("--CONFIG_KEY=north")),
            List.of(),
            null);
    Configuration config = Configuration.merge(overrides.layers());
    assertThat(config.values()).containsEntry("a", "key").containsEntry("b", "file");
    assertThat(config.history(List.of("a")))
        .extracting(Setting::value)
        .containsExactly("key", "conf", "environment", "file");
    assertThat(overrides.files()).containsExactly(file);
  }

  @Test
  void aConfigKeyMustNameAnObjectInAFile(@TempDir Path folder) throws IOException {
    String file =
        Files.writeString(folder.resolve("c.json"), "{\"north\": {}, \"rate\": 1}").toString();
    assertThatThrownBy(() -> over("{}", Map.of("CONFIG_FILE", file, "CONFIG_KEY", "east")))
        .hasMessageContainingAll("east", "north, rate");
    assertThatThrownBy(() -> over("{}", Map.of("CONFIG_FILE", file, "CONFIG_KEY", "rate")))
        .hasMessageContaining("must be a JSON object");
    assertThatThrownBy(() -> over("{}", Map.of("CONFIG_KEY", "north")))
        .hasMessageContaining("CONFIG_FILE is not");
    assertThatThrownBy(() -> over("{}", Map.of("CONFIG_FILE", file + "x")))
        .hasMessageContainingAll("c.jsonx", "no such file", "CONFIG_FILE");
  }

  @Test
  void aCommandLineValueTakesTheTypeThatItOverrides() {
    Configuration config =
        over(
            "{'n': 1, 'x': 1, 'on': true, 'ids': [], 'db': {'host': 'h', 'port': 1}, 's': 't'}",
            Map.of("n", "2"),
            "--n=007",
            "--x=2.5",
            "--on=false",
            "--ids=[1]",
            "--db={\"port\":2}",
            "--s=007",
            "--new=007",
            "--flag",
            "--any:={\"k\":null}");
    assertThat(config.values())
        .isEqualTo(
            json(
                "{'n': 7, 'x': 2.5, 'on': false, 'ids': [1], 'db': {'host': 'h', 'port': 2}, 's': '007', 'new': '007', 'flag': true, 'any': {'k': null}}"));
  }

  @Test
  void everyValueThatDoesNotFitItsTypeIsRefusedWithoutBeingQuoted() {
    assertThatThrownBy(
            () ->
                over(
                    "{'db': {'port': 1}, 'on': true}",
                    Map.of(),
                    "--db.port=swordfish",
                    "--on=swordfish"))
        .hasMessageContainingAll(
            "--db.port must be a number", "--on must be a boolean", "d.json", ":=")
        .hasMessageNotContaining("swordfish");
  }

  @Test
  void theEnvironmentGivesStringsAndKeepsTheLaunchersOwnOut() {
    Map<String, String> environment =
        Map.of(
            "n",
            "007123",
            "TELESTION_TRUST",
            "k",
            "JAVA_OPTS",
            "-Xmx1g",
            "NOTIFY_SOCKET",
            "@n",
            "WATCHDOG_USEC",
            "1");
    assertThat(over("{'n': 1}", environment).values()).isEqualTo(Map.of("n", "007123"));
  }

  @Test
  void anEmptyKeyIsRefused() {
    assertThatThrownBy(() -> over("{}", Map.of(), "--a..b=1")).hasMessageContaining("empty key");
    assertThatThrownBy(() -> over("{}", Map.of(), "--=1")).hasMessageContaining("empty key");
  }

  @Property(seed = "3", tries = 500)
  void objectsMergeAtEveryDepthAndAllElseReplaces(
      @ForAll("objects") Map<String, Object> lower, @ForAll("objects") Map<String, Object> upper) {
    String before = JsonOutput.compact(List.of(lower, upper));
    assertMerged(Configuration.merge(List.of(layer(lower), layer(upper))).values(), lower, upper);
    assertThat(JsonOutput.compact(List.of(lower, upper))).isEqualTo(before);
  }

  private static void assertMerged(Map<?, ?> merged, Map<?, ?> lower, Map<?, ?> upper) {
    assertThat(Set.<Object>copyOf(merged.keySet()))
        .hasSameElementsAs(
            Stream.<Object>concat(lower.keySet().stream(), upper.keySet().stream()).toList());
    merged.forEach(
        (key, value) -> {
          if (lower.get(key) instanceof Map<?, ?> below
              && upper.get(key) instanceof Map<?, ?> above) {
            assertMerged((Map<?, ?>) value, below, above);
          } else {
            assertThat(value).isEqualTo(upper.containsKey(key) ? upper.get(key) : lower.get(key));
          }
        });
  }

  @Property(seed = "4", tries = 300)
  void anyTextAndAnyJsonSurviveTheCommandLine(
      @ForAll String text, @ForAll("objects") Map<String, Object> object) {
    Configuration config =
        over("{}", Map.of(), "--a.b=" + text, "--c:=" + JsonOutput.compact(object));
    assertThat(config.values()).isEqualTo(Map.of("a", Map.of("b", text), "c", object));
  }

  @Provide
  Arbitrary<Map<String, Object>> objects() {
    return JsonSamples.objects(3);
  }
}
