package dev.telestion.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import io.vertx.json.schema.Draft;
import io.vertx.json.schema.JsonSchema;
import io.vertx.json.schema.JsonSchemaOptions;
import io.vertx.json.schema.OutputFormat;
import io.vertx.json.schema.OutputUnit;
import io.vertx.json.schema.Validator;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs the validator, and words its findings so that they quote no value. */
final class SchemaValidation {
  /** Keywords that only say "something inside is wrong" when the next finding is inside. */
  private static final Set<String> WRAPPERS =
      Set.of(
          "$ref",
          "$dynamicRef",
          "$recursiveRef",
          "allOf",
          "if",
          "then",
          "else",
          "properties",
          "patternProperties",
          "additionalProperties",
          "unevaluatedProperties",
          "items",
          "prefixItems",
          "additionalItems",
          "unevaluatedItems",
          "dependentSchemas");

  private static final Set<String> MAPS_OF_SCHEMAS =
      Set.of("properties", "patternProperties", "dependentSchemas", "$defs", "definitions");
  private static final Set<String> DATA =
      Set.of("const", "enum", "default", "examples", "dependentRequired");

  record Violation(List<String> path, String subject, String problem) {}

  private final Validator validator;
  private final SchemaNode root;

  SchemaValidation(Map<String, @Nullable Object> document, SchemaNode root) {
    this.root = root;
    Draft draft = draftOf(String.valueOf(document.get("$schema")));
    Map<String, @Nullable Object> rules = JsonValues.copy(document);
    if (draft == Draft.DRAFT201909 || draft == Draft.DRAFT202012) {
      removeFormats(rules);
    }
    this.validator =
        Validator.create(
            JsonSchema.of(new JsonObject(rules)),
            new JsonSchemaOptions()
                .setDraft(draft)
                .setBaseUri("app://config")
                .setOutputFormat(OutputFormat.Basic));
  }

  /** Since draft 2019-09 a format only annotates, but the validator asserts it. */
  private static void removeFormats(@Nullable Object schemas) {
    if (schemas instanceof List<?> several) {
      several.forEach(SchemaValidation::removeFormats);
    } else if (schemas instanceof Map<?, ?> schema) {
      schema.remove("format");
      schema.forEach(
          (keyword, inner) -> {
            if (inner instanceof Map<?, ?> byName
                && MAPS_OF_SCHEMAS.contains(String.valueOf(keyword))) {
              byName.values().forEach(SchemaValidation::removeFormats);
            } else if (!DATA.contains(String.valueOf(keyword))) {
              removeFormats(inner);
            }
          });
    }
  }

  /** The keys of a JSON pointer in a URI fragment. */
  static List<String> pathOf(String pointer) {
    return Arrays.stream(pointer.split("/", -1))
        .skip(1)
        .map(
            step ->
                URLDecoder.decode(
                    step.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8))
        .map(step -> step.replace("~1", "/").replace("~0", "~"))
        .toList();
  }

  List<Violation> validate(Map<String, @Nullable Object> values) {
    OutputUnit result = validator.validate(new JsonObject(PrivateView.of(values)));
    if (result.getValid()) {
      return List.of();
    }
    List<OutputUnit> findings = result.getErrors();
    List<Violation> violations = new ArrayList<>();
    String alternatives = null;
    for (int i = 0; i < findings.size(); i++) {
      OutputUnit finding = findings.get(i);
      String location = finding.getKeywordLocation();
      String keyword = location.substring(location.lastIndexOf('/') + 1);
      boolean explainedByNext =
          WRAPPERS.contains(keyword)
              && i + 1 < findings.size()
              && isInside(findings.get(i + 1), finding, keyword);
      if (!explainedByNext && !isKnownButWrong(finding, keyword, violations)) {
        boolean alternative = alternatives != null && location.startsWith(alternatives);
        violations.add(describe(finding, keyword, alternative ? " (one of the alternatives)" : ""));
        if (!alternative && (keyword.equals("anyOf") || keyword.equals("oneOf"))) {
          alternatives = location + "/";
        }
      }
    }
    return violations;
  }

  // The validator takes a declared key with a bad value for an undeclared one as well.
  private boolean isKnownButWrong(OutputUnit finding, String keyword, List<Violation> earlier) {
    List<String> path = pathOf(finding.getInstanceLocation());
    return isUnknownKey(keyword)
        && !path.isEmpty()
        && parentOf(path).propertyNames().contains(path.get(path.size() - 1))
        && !earlier.isEmpty();
  }

  private static boolean isUnknownKey(String keyword) {
    return keyword.equals("additionalProperties") || keyword.equals("unevaluatedProperties");
  }

  private static boolean isInside(OutputUnit next, OutputUnit wrapper, String keyword) {
    return Set.of("if", "then", "else").contains(keyword)
        || next.getKeywordLocation().startsWith(wrapper.getKeywordLocation() + "/");
  }

  private Violation describe(OutputUnit finding, String keyword, String remark) {
    List<String> path = pathOf(finding.getInstanceLocation());
    String message = finding.getError();
    if (keyword.equals("required")) {
      String key = message.substring(message.indexOf('"') + 1, message.lastIndexOf('"'));
      String name = path.isEmpty() ? key : String.join(".", path) + "." + key;
      return new Violation(List.of(), name, "is required" + remark + ".");
    }
    String subject = path.isEmpty() ? "The configuration" : String.join(".", path);
    String hint = isUnknownKey(keyword) && !path.isEmpty() ? suggestion(path) : "";
    return new Violation(path, subject, problem(keyword, message) + remark + "." + hint);
  }

  private static String problem(String keyword, String message) {
    String lastWord = message.substring(message.lastIndexOf(' ') + 1);
    return switch (keyword) {
      case "type" -> "must be " + types(after(message, "Expected "));
      case "enum" -> "must be one of " + after(message, "any of ");
      case "const" -> "must be " + after(message, "does not match ");
      case "minimum" -> "must be at least " + lastWord;
      case "maximum" -> "must be at most " + lastWord;
      case "exclusiveMinimum" -> "must be more than " + lastWord;
      case "exclusiveMaximum" -> "must be less than " + lastWord;
      case "multipleOf" -> "must be a multiple of " + lastWord;
      case "minLength", "minItems" -> "is too short (" + keyword + " is " + lastWord;
      case "maxLength", "maxItems" -> "is too long (" + keyword + " is " + lastWord;
      case "pattern" -> "does not match the schema's pattern";
      case "format" -> "is not in the format " + lastWord;
      case "anyOf" -> "must fit one of the schema's alternatives";
      case "oneOf" -> "must fit exactly one of the schema's alternatives";
      case "additionalProperties", "unevaluatedProperties" -> "is not a known key";
      default -> "breaks the rule \"" + keyword + "\": " + message;
    };
  }

  private static String types(String names) {
    List<String> kinds = Arrays.stream(names.split(", ", -1)).map(JsonValues::withArticle).toList();
    return String.join(" or ", kinds) + (names.equals("array") ? ", such as [\"a\", \"b\"]" : "");
  }

  private String suggestion(List<String> path) {
    return Spelling.suggestion(path.get(path.size() - 1), parentOf(path).propertyNames());
  }

  private SchemaNode parentOf(List<String> path) {
    SchemaNode parent = root;
    for (String key : path.subList(0, path.size() - 1)) {
      parent = parent.property(key);
    }
    return parent;
  }

  private static String after(String message, String marker) {
    return message.substring(message.indexOf(marker) + marker.length());
  }

  private static Draft draftOf(String declared) {
    if (declared.contains("draft-04")) {
      return Draft.DRAFT4;
    } else if (declared.contains("draft-06") || declared.contains("draft-07")) {
      return Draft.DRAFT7;
    }
    return declared.contains("2019-09") ? Draft.DRAFT201909 : Draft.DRAFT202012;
  }
}
