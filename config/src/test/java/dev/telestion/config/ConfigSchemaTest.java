package dev.telestion.config;

import static dev.telestion.config.ConfigurationTest.json;
import static dev.telestion.config.ConfigurationTest.over;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Quantities;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigSchemaTest {
  private static Configuration under(String schema, Configuration config) {
    return config.convertedBy(List.of(new ConfigSchema(json(schema), "s.json")));
  }

  @Test
  void stringsBecomeTheDeclaredTypesAtAnyDepthAndThroughReferences() {
    String schema =
        """
        {'$defs': {'port': {'type': 'integer'}}, 'properties': {
          'db': {'type': 'object', 'properties': {'port': {'$ref': '#/$defs/port'}}},
          'gains': {'type': 'array', 'items': {'type': 'number'}},
          'qos': {'enum': [0, 1]}, 'on': {'anyOf': [{'type': 'boolean'}, {'type': 'null'}]},
          'pin': {'type': ['integer', 'string']}, 'limits': {'additionalProperties': {'type': 'integer'}}}}""";
    Map<String, String> environment =
        Map.of("gains", "[\"1.5\", 2]", "qos", "1", "on", "TRUE", "pin", "007");
    Configuration config = under(schema, over("{}", environment, "--db.port=5", "--limits.a=3"));
    assertThat(config.values())
        .isEqualTo(
            json(
                "{'gains': [1.5, 2], 'qos': 1, 'on': true, 'pin': '007', 'db': {'port': 5}, 'limits': {'a': 3}}"));
    assertThat(config.violations(Set.of())).isEmpty();
  }

  @Test
  void everyViolationIsListedWithItsOriginAndWithoutItsValue() {
    String schema =
        """
        {'required': ['callsign'], 'additionalProperties': false, 'properties': {
          'baud': {'type': 'integer'}, 'mode': {'enum': ['fm', 'am']}, 'tags': {'items': {'maxLength': 2}},
          'db': {'required': ['host'], 'properties': {'pörtchen/x': {'maximum': 10}}}}}""";
    Configuration config =
        under(
            schema,
            over(
                "{'db': {'pörtchen/x': 4711}, 'tags': ['swordfish']}",
                Map.of("baud", "swordfish"),
                "--mode=swordfish",
                "--bauds=1"));
    assertThat(config.violations(Set.of()))
        .containsExactlyInAnyOrder(
            "callsign is required.",
            "baud (from environment) must be an integer.",
            "mode (from command line) must be one of [\"fm\",\"am\"].",
            "tags.0 (from d.json) is too long (maxLength is 2).",
            "db.host is required.",
            "db.pörtchen/x (from d.json) must be at most 10.",
            "bauds (from command line) is not a known key. Did you mean baud?");
  }

  @Test
  void aBranchIsReportedByWhatIsWrongInIt() {
    String schema =
        "{'if': {'required': ['a']}, 'then': {'required': ['b']}, 'else': {'required': ['c']}}";
    assertThat(under(schema, over("{'a': 1}", Map.of())).violations(Set.of()))
        .containsExactly("b is required.");
    assertThat(under(schema, over("{}", Map.of())).violations(Set.of()))
        .containsExactly("c is required.");
  }

  @Test
  void aClosedSchemaRejectsNoVariableOrStationKeyThatItDoesNotMention() {
    Configuration config =
        under(
            "{'additionalProperties': false, 'maxProperties': 0}",
            over("{}", Map.of("HOME", "/h"), "--DATA_DIR=d"));
    assertThat(config.violations(Set.of("DATA_DIR"))).isEmpty();
    assertThat(config.violations(Set.of())).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'required': 'a'}",
        "{'$ref': '#/nowhere'}",
        "{'$ref': '#'}",
        "{'patternProperties': {'(': {}}}",
        "{'properties': {'a': {'pattern': '('}}}",
        "{'$ref': 'http://127.0.0.1:1/remote.json'}"
      })
  void aBrokenSchemaIsTheDescriptorsFault(String schema) {
    assertThatThrownBy(() -> under(schema, over("{'a': 'x'}", Map.of())).violations(Set.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("s.json: configSchema");
  }

  @Test
  void secretsAreMaskedByNameBySchemaAndInsideText() {
    Configuration config =
        under(
            "{'properties': {'pin': {'writeOnly': true}}}",
            over(
                "{'pin': 4711, 'credentials': {'user': 'u1'}, 'list': [{'Api-Key': 'k1'}], 'url': 'https://u:p@h/?a=b', 'ok': 1}",
                Map.of("db", "{\"password\":\"p1\"}"),
                "--pin=1234"));
    assertThat(config.secrets().mask(List.of(), config.values()))
        .isEqualTo(
            Map.of(
                "pin",
                "***",
                "credentials",
                Map.of("user", "***"),
                "list",
                List.of(Map.of("Api-Key", "***")),
                "url",
                "https://***@h/?a=***",
                "ok",
                1,
                "db",
                "{\"password\":\"***\"}"));
    assertThat(config.secrets().texts())
        .containsExactlyInAnyOrder("4711", "1234", "u1", "k1", "p1", "p");
  }

  @Test
  void sizesAndDurationsHaveTheGrammarOfTheOptions() {
    String schema =
        "{\"properties\": {\"size\": {\"format\": \"telestion-size\"}, \"wait\": {\"format\": \"telestion-duration\"}}}";
    Function<String, List<String>> violations =
        values ->
            under(
                    schema,
                    Configuration.merge(List.of(new Layer(Layer.Kind.FILE, "f", json(values)))))
                .violations(Set.of());
    assertThat(violations.apply("{\"size\": \"2GB\", \"wait\": \"1.5 min\"}")).isEmpty();
    assertThat(violations.apply("{\"size\": \"2 pints\", \"wait\": \"5\"}"))
        .containsExactly(
            "size (from f) must be " + Quantities.A_SIZE + ".",
            "wait (from f) must be " + Quantities.A_DURATION + ".");
  }

  @Test
  void anAnchorIsFollowedAndAFormatOnlyAnnotates() {
    String text =
        """
      {"properties": {"PORT": {"$ref": "#port"}, "PIN": {"$ref": "#pin"}, "format": {"const": "a"}, "mail": {"format": "email"}},
       "$defs": {"a": {"$anchor": "port", "type": "integer"}, "b": {"$anchor": "pin", "writeOnly": true}}}""";
    Configuration config =
        Configuration.merge(
                List.of(
                    new Layer(
                        Layer.Kind.FILE,
                        "file",
                        Map.of("PORT", "5", "PIN", "sesame", "mail", "none", "format", "b"))))
            .convertedBy(
                List.of(
                    new ConfigSchema(
                        JsonText.requireObject(JsonText.parse(text, "schema"), "schema"),
                        "schema")));

    assertThat(config.values()).containsEntry("PORT", 5);
    assertThat(config.secrets().texts()).containsExactly("sesame");
    assertThat(config.violations(Set.of())).singleElement().asString().startsWith("format");
  }
}
