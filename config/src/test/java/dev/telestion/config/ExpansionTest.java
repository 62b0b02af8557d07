package dev.telestion.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpansionTest {
  private final List<String> problems = new ArrayList<>();
  private Expansion expansion;

  private static Layer layer(Layer.Kind kind, String json) {
    return new Layer(
        kind, "d.json", JsonText.requireObject(JsonText.parse(json.replace('\'', '"'), "x"), "x"));
  }

  private Configuration expand(String template, String site) {
    expansion =
        new Expansion(
            List.of(layer(Layer.Kind.TEMPLATE, template), layer(Layer.Kind.FILE, site)),
            List.of(),
            Set.of("NAME"),
            new HashSet<>());
    return expansion.annotate(
        Configuration.merge(
            expansion.layers((key, problem) -> problems.add(problem.getMessage()))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gs.${site}.values | gs.north.values",
        "${rotor.port} | 4533",
        "${on} | true",
        "${hertz} | 437550000",
        "${text.k:-x} | 7",
        "${a.b} | dotted",
        "${absent:-x} | x",
        "${empty:-x} | x",
        "<${empty}> | <>",
        "<${absent:-}> | <>",
        "${nothing:-x} | x",
        "${absent:-${site}} | north",
        "${absent:-a:-b} | a:-b",
        "$$5 $${site} $$${site} | $5 ${site} $north",
        "$HOME 5$ } | $HOME 5$ }",
        "${data} | ${site}$$"
      })
  void replaces(String template, String result) {
    expand(
        "{}",
        "{'site': 'north', 'hertz': 437550000.0, 'text': '{\\'k\\': 7}', 'rotor': {'port': 4533}, 'on': true, 'a.b': 'dotted', 'empty': '', 'nothing': null, 'data': '${site}$$'}");
    assertThat(expansion.text(template, "field")).isEqualTo(result);
  }

  @Test
  void whateverASiteSetsArrivesUnchanged() {
    Random random = new Random(20);
    List<String> pieces =
        List.of(
            "$",
            "$$",
            "${",
            "}",
            "${v}",
            ":-",
            " ",
            "\"",
            "\\",
            "N0CALL",
            "/dev/ttyUSB0",
            "ø",
            "\n",
            ";",
            "$1");
    for (int i = 0; i < 2_000; i++) {
      String value =
          random
              .ints(1 + random.nextInt(6), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining());
      Expansion twice =
          new Expansion(
              List.of(
                  layer(Layer.Kind.TEMPLATE, "{'via': '<${v}>'}"),
                  new Layer(Layer.Kind.ENVIRONMENT, "env", Map.of("v", value))),
              List.of(),
              Set.of("NAME"),
              new HashSet<>());
      assertThat(twice.text("${via}${v:-x}", "field")).isEqualTo("<" + value + ">" + value);
    }
  }

  @Test
  void valuesAreBuiltFromEachOtherAndWhatIsOverriddenIsLeftAlone() {
    Configuration config =
        expand(
            "{'a': {'list': ['${b}', {'c': '${b}'}]}, 'b': '${site}!', 'd': '${absent}', 'e': {'f': '${absent}'}}",
            "{'site': 'north', 'd': 1, 'e': 2}");
    assertThat(problems).isEmpty();
    assertThat(JsonOutput.compact(config.values()))
        .isEqualTo(
            "{'a':{'list':['north!',{'c':'north!'}]},'b':'north!','d':1,'e':2,'site':'north'}"
                .replace('\'', '"'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'a': '${stie}'} | Did you mean site?", "{'a': '${b}', 'b': 'x${a}'} | a -> b -> a",
            "{'a': '${a:-1}'} | circle",
        "{'a': '${site'} | without its }", "{'a': '${b}', 'b': []} | an array",
            "{'a': '${}'} | no such key"
      })
  void explains(String template, String phrase) {
    expand(template, "{'site': 'north'}");
    assertThat(problems.get(0)).contains("d.json", "\"a\"", phrase);
  }

  @ParameterizedTest
  @CsvSource({"60, ${k%1$d}${k%1$d}", "5000, ${k%d}"})
  void growthAndDepthHaveLimits(int keys, String reference) {
    expand(
        IntStream.range(0, keys)
            .mapToObj(i -> "'k" + i + "': '" + reference.formatted(i + 1) + "'")
            .collect(Collectors.joining(",", "{", "}")),
        "{'k" + keys + "': 'x'}");
    assertThat(problems.get(0)).contains("limit");
  }

  @Test
  void aSecretStaysOneWhereverItGoes() {
    Configuration config =
        expand(
            "{'NAME': '${dsn}', 'dsn': 'db:${dbPassword}', 'token': '${t}'}",
            "{'dbPassword': 'hunter2', 't': 'opaque', 'url': 'nats://a:b@h', 'pin': '1234'}");

    assertThat(JsonOutput.compact(config.secrets().mask(List.of(), config.values())))
        .doesNotContain("hunter2", "opaque");
    assertThat(problems).singleElement().asString().contains("NAME", "the secret ${dsn}");
    assertThat(config.secrets().texts()).contains("hunter2", "opaque");
    assertThat(expansion.text("${dsn}", "env")).isEqualTo("db:hunter2");
    assertThat(expansion.publicText("https://h/tle?id=${pin}", "args")).endsWith("1234");
    for (String argument :
        List.of(
            "${dbPassword}",
            "-d${dsn}",
            "${t}",
            "${url}",
            "${absent:-${dsn}}",
            "${apiKey:-}",
            "https://me:${pin}@h")) {
      assertThatThrownBy(() -> expansion.publicText(argument, "args"))
          .as(argument)
          .hasMessageContaining("every user")
          .hasMessageNotContaining("hunter2");
    }
  }
}
