package dev.telestion.launcher.scaffold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.Folders;
import dev.telestion.config.JsonText;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Findings;
import io.vertx.core.json.JsonObject;
import io.vertx.json.schema.Draft;
import io.vertx.json.schema.JsonSchema;
import io.vertx.json.schema.JsonSchemaOptions;
import io.vertx.json.schema.Validator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the schema for editors to the parser. */
class DescriptorSchemaTest {
  private static final List<String> SAMPLES =
      List.of("true", "-1", "1", "70000", "1.5", "\"5s\"", "[\"m\"]", "[{}]");

  private final JsonObject schema;
  private final Validator validator;

  /** Notes which fields the parser asks for. */
  private static final class Watched extends HashMap<String, Object> {
    final Set<Object> asked = new HashSet<>();

    Watched(Map<String, Object> fields) {
      super(fields);
    }

    @Override
    public Object get(Object name) {
      asked.add(name);
      return super.get(name);
    }
  }

  DescriptorSchemaTest() throws IOException {
    String text = Files.readString(Path.of("src/main/dist/share/descriptor.schema.json"));
    schema = new JsonObject(text);
    validator =
        Validator.create(
            JsonSchema.of(new JsonObject(text)),
            new JsonSchemaOptions().setDraft(Draft.DRAFT7).setBaseUri("urn:telestion"));
  }

  @Test
  void bothKnowTheSameFields() {
    Watched options = new Watched(Map.of());
    Watched ready = new Watched(Map.of());
    Watched member = new Watched(Map.of("options", options, "ready", ready));
    Watched root = new Watched(Map.of("services", Map.of("m", member)));
    DescriptorReader.read(root, "x.json", new Findings());

    assertThat(member.asked).isEqualTo(fields("descriptor").fieldNames());
    assertThat(options.asked).isEqualTo(fields("options").fieldNames());
    assertThat(ready.asked).isEqualTo(fields("ready").fieldNames());
    Set<Object> onlyForMembers = new HashSet<>(member.asked);
    onlyForMembers.removeAll(root.asked);
    assertThat(onlyForMembers).isEqualTo(schema.getJsonObject("properties").fieldNames());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "descriptor | {\"services\": {\"n\": {\"main\": \"Main\", %s}, \"m\": {\"main\": \"Main\"}}}",
        "descriptor | {\"main\": \"Main\", %s}",
        "options    | {\"main\": \"Main\", \"options\": {%s}}",
        "ready      | {\"main\": \"exec:x\", \"ready\": {%s}}"
      })
  void bothTakeTheSameValues(String definition, String frame) {
    List<String> disputed = new ArrayList<>();
    for (String field : fields(definition).fieldNames()) {
      List<String> values = new ArrayList<>(SAMPLES);
      JsonObject rules = fields(definition).getJsonObject(field);
      if (rules.containsKey("enum")) {
        rules.getJsonArray("enum").forEach(choice -> values.add("\"" + choice + "\""));
      }
      for (String value : values) {
        String json = frame.formatted("\"" + field + "\": " + value);
        if (!isFreeForm(field) && parserTakes(json) != schemaTakes(json)) {
          disputed.add(field + ": " + value);
        }
      }
    }
    assertThat(disputed).isEmpty();
  }

  @Test
  void theBundledDescriptorsAreValidAndAMisspeltFieldIsNot() throws IOException {
    assertThat(Folders.list(Path.of("../plugins/services/src/main/resources/descriptors")))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(schemaTakes(Files.readString(file))).isTrue());
    assertThat(schemaTakes("{\"main\": \"Main\", \"option\": {}}")).isFalse();
    assertThat(schemaTakes("{\"description\": \"no main\"}")).isFalse();
  }

  /** These have a syntax of their own, which only the parser knows, or it ignores them. */
  private static boolean isFreeForm(String field) {
    return Set.of("$schema", "main", "tcp", "http").contains(field);
  }

  private JsonObject fields(String definition) {
    return schema
        .getJsonObject("definitions")
        .getJsonObject(definition)
        .getJsonObject("properties");
  }

  private boolean schemaTakes(String json) {
    return validator.validate(new JsonObject(json)).getValid();
  }

  private static boolean parserTakes(String json) {
    Findings findings = new Findings();
    DescriptorReader.read(JsonText.parse(json, "x.json"), "x.json", findings);
    return findings.errors().isEmpty() && findings.warnings().isEmpty();
  }
}
