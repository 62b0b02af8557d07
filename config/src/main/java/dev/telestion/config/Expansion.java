package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Replaces <code>${KEY}</code> and <code>${KEY:-default}</code> with the values of one
 * configuration.
 *
 * <p>Only text that a descriptor with "expand" has written is a template. What the operator has set
 * is data, and is inserted as it is, whatever it holds. A value from a template may itself use
 * others, in any order, as long as they form no circle. Whatever is built from a secret is a secret
 * too.
 */
public final class Expansion {
  private static final int DEEPEST = 100;
  private static final int MOST_CHARACTERS = 8 << 20;

  /** Hears of a text that cannot be expanded, which then stays as it was written. */
  public interface Problems {
    void add(String topLevelKey, BadInputException problem);
  }

  /** A result, with the key of a secret that is in it, if one is. */
  private record Text(String value, @Nullable String secret) {}

  private final Configuration written;
  private final SecretValues secrets;
  private final Set<String> publicKeys;
  private final Set<String> usedKeys;
  private final Set<String> secretTexts = new HashSet<>();
  private final Map<List<String>, Text> finished = new HashMap<>();
  private final List<List<String>> unfinished = new ArrayList<>();
  private long inserted;

  /**
   * For the configuration that these layers make.
   *
   * @param schemas those that say what is secret
   * @param publicKeys the top-level keys whose values are shown everywhere, and so take no secret
   * @param usedKeys receives each top-level key that a template asks for
   */
  public Expansion(
      List<Layer> lowestFirst,
      List<ConfigSchema> schemas,
      Set<String> publicKeys,
      Set<String> usedKeys) {
    this.publicKeys = publicKeys;
    this.written = Configuration.merge(lowestFirst);
    this.secrets = new SecretValues(List.of(), schemas, secretTexts);
    this.usedKeys = usedKeys;
  }

  /** The layers with their templates expanded. One that a higher layer overrides is left alone. */
  public List<Layer> layers(Problems problems) {
    List<Layer> layers = new ArrayList<>();
    for (Layer layer : written.layers()) {
      layers.add(
          layer.kind() != Layer.Kind.TEMPLATE
              ? layer
              : new Layer(
                  layer.kind(),
                  layer.origin(),
                  expandObject(layer, List.of(), layer.values(), problems)));
    }
    return layers;
  }

  /** The same configuration, which also knows what the templates have used and made. */
  public Configuration annotate(Configuration merged) {
    return merged.with(usedKeys, secretTexts);
  }

  /** Expands the text of a field. The subject names that field in an error. */
  public String text(String template, String subject) {
    return expand(template, subject, 0).value();
  }

  /** The same for a field that every user of the machine can read, such as a command line. */
  public String publicText(String template, String subject) {
    Text text = expand(template, subject, 0);
    boolean makesLogin = !Secrets.urlPasswords(text.value()).equals(Secrets.urlPasswords(template));
    if (text.secret() != null || makesLogin) {
      throw new BadInputException(
          "%s would hold %s, where every user of this machine could read it.\nPass it in \"env\" instead. The program also has its configuration as variables and in CONFIG_FILE."
              .formatted(
                  subject,
                  text.secret() == null
                      ? "a URL with a password"
                      : "the secret ${" + text.secret() + "}"));
    }
    return text.value();
  }

  /** What has no template in it is shared, not copied. */
  private Map<String, @Nullable Object> expandObject(
      Layer layer, List<String> parent, Map<String, @Nullable Object> object, Problems problems) {
    Map<String, @Nullable Object> changed = null;
    for (Map.Entry<String, @Nullable Object> entry : object.entrySet()) {
      Object value = entry.getValue();
      if (value == null || !JsonValues.holdsText(value, "$")) {
        continue;
      }
      List<String> path = new ArrayList<>(parent);
      path.add(entry.getKey());
      changed = changed == null ? new LinkedHashMap<>(object) : changed;
      Map<String, @Nullable Object> inner = JsonValues.asObject(value);
      try {
        if (inner != null) {
          changed.put(entry.getKey(), expandObject(layer, path, inner, problems));
        } else if (value.equals(valueAt(path))
            && written.history(path).get(0).layer().equals(layer)) {
          changed.put(
              entry.getKey(),
              value instanceof String text
                  ? valueOf(path, text, 0).value()
                  : JsonValues.mapTexts(
                      value, text -> noted(path, expand(text, subjectOf(path), 0)).value()));
        }
      } catch (BadInputException e) {
        unfinished.clear();
        problems.add(path.get(0), e);
      }
    }
    return changed == null ? object : changed;
  }

  private Text valueOf(List<String> path, String template, int depth) {
    Text text = finished.get(path);
    if (text != null) {
      return text;
    } else if (unfinished.contains(path)) {
      List<String> circle =
          unfinished.subList(unfinished.indexOf(path), unfinished.size()).stream()
              .map(keys -> String.join(".", keys))
              .toList();
      throw new BadInputException(
          "%s is part of a circle: %s -> %s.\nA value cannot be built from itself. Give one of them plain text, which a site can override anyway."
              .formatted(subjectOf(path), String.join(" -> ", circle), circle.get(0)));
    }
    unfinished.add(path);
    text = noted(path, expand(template, subjectOf(path), depth + 1));
    unfinished.remove(unfinished.size() - 1);
    finished.put(path, text);
    return text;
  }

  private Text noted(List<String> path, Text text) {
    if (text.secret() != null && publicKeys.contains(path.get(0))) {
      throw new BadInputException(
          "%s would hold the secret ${%s}, and is shown in logs and in the status."
              .formatted(subjectOf(path), text.secret()));
    }
    if (!text.value().isEmpty() && (text.secret() != null || secrets.isSecretKey(path))) {
      secretTexts.add(text.value());
    }
    return text;
  }

  private Text expand(String template, String subject, int depth) {
    if (depth > DEEPEST) {
      throw new BadInputException(
          subject + " is past the limit of " + DEEPEST + " values that are built from each other.");
    }
    StringBuilder result = new StringBuilder();
    String secret = null;
    for (int i = 0; i < template.length(); i++) {
      if (template.startsWith("${", i)) {
        int end = endOfReference(template, i, subject);
        Text part = resolve(template.substring(i + 2, end), subject, depth);
        inserted += part.value().length();
        if (inserted > MOST_CHARACTERS) {
          throw new BadInputException(
              "The expanded values of one service are past the limit of 8 MiB.");
        }
        result.append(part.value());
        secret = secret == null ? part.secret() : secret;
        i = end;
      } else {
        result.append(template.charAt(i));
        i += template.startsWith("$$", i) ? 1 : 0;
      }
    }
    return new Text(result.toString(), secret);
  }

  /** Finds the closing brace. A default may hold references of its own. */
  private static int endOfReference(String template, int start, String subject) {
    int open = 0;
    for (int i = start; i < template.length(); i++) {
      if (template.startsWith("$$", i)) {
        i++;
      } else if (template.startsWith("${", i)) {
        open++;
      } else if (template.charAt(i) == '}' && --open == 0) {
        return i;
      }
    }
    throw new BadInputException(subject + " has a ${ without its }. Write $$ for a plain dollar.");
  }

  private Text resolve(String reference, String subject, int depth) {
    int separator = reference.indexOf(":-");
    String key = separator < 0 ? reference : reference.substring(0, separator);
    List<String> path =
        written.values().containsKey(key) ? List.of(key) : List.of(key.split("\\.", -1));
    usedKeys.add(path.get(0));
    Object value = valueAt(path);
    if (value instanceof Map || value instanceof List) {
      throw new BadInputException(
          "%s uses ${%s}, which is %s. Name a single value."
              .formatted(subject, key, JsonValues.kindOf(value)));
    } else if (value == null && separator < 0) {
      throw new BadInputException(
          "%s uses ${%s}, but the configuration has no such key.%s\nSet it, or give a default, as in ${%s:-text}. Write $$ for a plain dollar."
              .formatted(subject, key, Spelling.suggestion(key, written.values().keySet()), key));
    }
    Text text =
        value instanceof String template
                && written.history(path).stream()
                    .limit(1)
                    .anyMatch(winner -> winner.layer().kind() == Layer.Kind.TEMPLATE)
            ? valueOf(path, template, depth)
            : new Text(spell(value), null);
    if (text.value().isEmpty() && separator >= 0) {
      text = expand(reference.substring(separator + 2), subject, depth + 1);
    }
    return text.value().equals(secrets.mask(path, text.value()))
        ? text
        : new Text(text.value(), key);
  }

  /** A frequency must not reach a program as 4.3755E8. */
  private static String spell(@Nullable Object value) {
    return value instanceof Double number && Double.isFinite(number)
        ? BigDecimal.valueOf(number).toPlainString()
        : Objects.toString(value, "");
  }

  private @Nullable Object valueAt(List<String> path) {
    Object value = written.values();
    for (String key : path) {
      // A variable can give an object only as text.
      value = value instanceof String text ? JsonValues.readAs("object", text).orElse(null) : value;
      value = value instanceof Map<?, ?> object ? object.get(key) : null;
    }
    return value;
  }

  private String subjectOf(List<String> path) {
    return written.history(path).get(0).layer().origin()
        + ": the value of \""
        + String.join(".", path)
        + "\"";
  }
}
