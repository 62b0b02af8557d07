package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Heap;
import dev.telestion.config.JsonValues;
import dev.telestion.config.SpelledNumber;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Properties as the JDK reads them, but in UTF-8, with dots that nest, and without a key twice.
 * What people bring along from shell and INI files is read as it is meant, or reported.
 */
public final class CarefulProperties extends CarefulFormat {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");
  private static final Pattern EXPORT = Pattern.compile("^export[ \\t]++(?=[\\w.-]++[ \\t]*+=)");
  private static final Pattern COMMENT = Pattern.compile("[ \\t][#;]|[^\\\\]#[ \\t]");
  private static final Pattern INDEX = Pattern.compile("\\[\\d+]|\\.0(\\.|$)");

  @Override
  public String name() {
    return StoreReader.OURS + "properties";
  }

  @Override
  JsonObject read(String text, String name) {
    Map<String, @Nullable Object> root = new LinkedHashMap<>();
    Set<String> keys = new HashSet<>();
    Iterator<String> lines = text.lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String place = name + ":" + number + ": ";
      String line = lines.next().replaceFirst("^[ \t\f]+", "");
      if (line.isEmpty() || "#!;".indexOf(line.charAt(0)) >= 0) {
        continue;
      }
      StringBuilder entry = new StringBuilder(EXPORT.matcher(line).replaceFirst(""));
      for (; ESCAPE.matcher(line).replaceAll("").endsWith("\\") && lines.hasNext(); number++) {
        line = lines.next();
        entry.append('\n').append(line);
      }
      Heap.require(0, name);
      Map.Entry<String, String> property = parse(entry.toString(), place);
      if (!keys.add(property.getKey())) {
        throw new BadInputException(
            place + "duplicate key \"" + property.getKey() + "\". Remove one of the two.");
      }
      nest(root, property.getKey(), typed(valueOf(property, line, place)), place);
    }
    return new JsonObject(root);
  }

  private static Map.Entry<String, String> parse(String entry, String place) {
    if (ESCAPE
        .matcher(entry)
        .results()
        .anyMatch(
            escape ->
                escape.group(1).length() == 1
                    && "tnrf\\ :=#!".indexOf(escape.group(1).charAt(0)) < 0)) {
      throw new BadInputException(place + "unknown escape. Write a backslash as \\\\.");
    }
    Properties one = new Properties();
    try {
      one.load(new StringReader(entry));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String key = one.stringPropertyNames().stream().findFirst().orElse("");
    if (key.chars().anyMatch(c -> c > 127 && Character.isSpaceChar(c))) {
      throw new BadInputException(
          place
              + "the key has a no-break space or a similar character in it. Write KEY=VALUE with plain spaces.");
    } else if (key.isEmpty() || "{[\"<`".indexOf(key.charAt(0)) >= 0 || entry.strip().equals(key)) {
      throw new BadInputException(place + "this is no property. Write KEY=VALUE.");
    }
    return Map.entry(key, one.getProperty(key));
  }

  private static String valueOf(Map.Entry<String, String> property, String lastLine, String place) {
    String value = property.getValue();
    String subject = place + "the value of \"" + property.getKey() + "\" ";
    if (INDEX.matcher(property.getKey()).find()) {
      warn(
          place
              + "\""
              + property.getKey()
              + "\" is a key like any other, and sets no element of an array. Write KEY=[\"a\", \"b\"].");
    }
    if (COMMENT.matcher(value).find() && COMMENT.matcher(lastLine).find()) {
      warn(
          subject
              + "includes what looks like a comment. Put a comment on a line of its own, or write \\# for that character.");
    } else if (value.length() > 1 && value.matches("(?s)\"[^\"]*+\"|'[^']*+'")) {
      warn(subject + "includes its quotes. Properties need none.");
    } else if (value.matches("(?s)[\\p{Zs}&&[^ ]].*") && lastLine.endsWith(value)) {
      warn(subject + "begins with a no-break space or a similar character.");
    }
    int end = value.length();
    while (end > 0
        && (value.charAt(end - 1) == '\t' || Character.isSpaceChar(value.charAt(end - 1)))) {
      end--;
    }
    // An escaped blank is meant.
    if (end < value.length()
        && lastLine.endsWith(value.substring(end))
        && !lastLine.endsWith("\\" + value.substring(end))) {
      warn(subject + "ends in a blank, which is left out. Write \\u0020 for one that is meant.");
      return value.substring(0, end);
    }
    return value;
  }

  /** Text stays text, unless a number or a switch is spelled just so. */
  private static Object typed(String text) {
    return JsonValues.readAs("number", text)
        .or(() -> JsonValues.readAs("boolean", text))
        .filter(value -> value.toString().equals(text))
        .map(value -> value instanceof Number ? SpelledNumber.orText(text) : value)
        .orElse(text);
  }

  private static void nest(
      Map<String, @Nullable Object> root, String key, Object value, String place) {
    String[] steps = key.split("\\.", -1);
    if (steps.length > DEEPEST || List.of(steps).contains("")) {
      throw new BadInputException(
          place + "the key has an empty part, or more than the limit of 200.");
    }
    Map<String, @Nullable Object> parent = root;
    for (int i = 0; parent != null && i < steps.length - 1; i++) {
      parent = JsonValues.asObject(parent.computeIfAbsent(steps[i], step -> new LinkedHashMap<>()));
    }
    if (parent == null || parent.putIfAbsent(steps[steps.length - 1], value) != null) {
      throw new BadInputException(
          place
              + "\""
              + key
              + "\" clashes with an earlier key: one name cannot have both a value and keys below it.");
    }
  }
}
