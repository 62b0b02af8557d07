package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Heap;
import dev.telestion.config.JsonValues;
import dev.telestion.config.SpelledNumber;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Turns the nodes of one YAML file into JSON values. All aliases of an anchor share its value. */
final class YamlValues {
  static final String NO_BREAK_SPACE =
      "a no-break space (U+00A0) or a similar character, as pasted text often has. Replace it with a plain space.";
  static final String TAG =
      "a tag, which Telestion does not read. Put text that starts with '!' in quotes.";

  private static final int MOST_VALUES = 5_000_000;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:(?:0|[1-9]\\d{0,999})(?:\\.\\d+)?|\\.\\d+)(?:[eE][-+]?\\d{1,2})?");
  private static final Pattern ODD_SPACE = Pattern.compile("(?:^|^-|:)[\\p{Zs}&&[^ ]]");
  private static final Pattern COMMENT =
      Pattern.compile("\\S#\\s|\\s(;|//)\\s|[\\p{Zs}&&[^ ]](#|$)");
  private static final Pattern PATH = Pattern.compile("^[\\w-]++(\\.[\\w-]++|\\[\\d++])++$");
  private static final Set<Tag> PLAIN =
      Set.of(
          Tag.MAP,
          Tag.SEQ,
          Tag.STR,
          Tag.INT,
          Tag.FLOAT,
          Tag.BOOL,
          Tag.NULL,
          Tag.TIMESTAMP,
          Tag.MERGE);

  /** An anchor's value, and how many values that is once its own aliases are spelled out. */
  private record Anchored(@Nullable Object value, long size) {}

  private final String name;
  private final IdentityHashMap<Node, Anchored> anchors = new IdentityHashMap<>();
  private final List<String> path = new ArrayList<>();
  private long values;

  YamlValues(String name) {
    this.name = name;
  }

  static String place(String name, Mark mark) {
    return name + ":" + (mark.getLine() + 1) + ":" + (mark.getColumn() + 1) + ": ";
  }

  @Nullable Object of(Node node) {
    if (!PLAIN.contains(node.getTag())) {
      throw refusal(node, TAG);
    }
    // An anchor that is met again before it is complete holds itself.
    Anchored known =
        node.getAnchor() == null
            ? null
            : anchors.putIfAbsent(node, new Anchored(null, MOST_VALUES + 1));
    long before = values;
    values += known == null ? 1 : known.size();
    if (values > MOST_VALUES) {
      throw refusal(
          node, "with its aliases, this holds itself, or more than the limit of 5 million values.");
    } else if (known != null) {
      return known.value();
    }
    Heap.require(0, name);
    Object value =
        node instanceof ScalarNode scalar
            ? scalar(scalar)
            : node instanceof MappingNode mapping ? object(mapping) : array((SequenceNode) node);
    if (node.getAnchor() != null) {
      anchors.put(node, new Anchored(value, values - before));
    }
    return value;
  }

  private List<@Nullable Object> array(SequenceNode sequence) {
    List<@Nullable Object> array = new ArrayList<>();
    sequence.getValue().forEach(element -> array.add(of(element)));
    return array;
  }

  private Map<String, @Nullable Object> object(MappingNode mapping) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    Set<String> keys = new HashSet<>();
    for (NodeTuple entry : mapping.getValue()) {
      if (!(entry.getKeyNode() instanceof ScalarNode key)) {
        throw refusal(
            entry.getKeyNode(), "a key must be text. Put a value that starts with '{' in quotes.");
      } else if (!keys.add(key.getValue())) {
        throw refusal(key, "duplicate key \"" + key.getValue() + "\". Remove one of the two.");
      } else if (key.getTag().equals(Tag.MERGE)) {
        merge(entry.getValueNode(), object);
      } else {
        check(key);
        path.add(key.getValue());
        object.put(key.getValue(), of(entry.getValueNode()));
        path.remove(path.size() - 1);
      }
    }
    return object;
  }

  /** The object's own keys win, and of several merged ones the first. */
  private void merge(Node node, Map<String, @Nullable Object> object) {
    Object merged = of(node);
    for (Object one :
        merged instanceof List<?> several ? several : Collections.singletonList(merged)) {
      Map<String, @Nullable Object> source = JsonValues.asObject(one);
      if (source == null) {
        throw refusal(node, "a merge (<<) takes only keys with values.");
      }
      source.keySet().stream()
          .filter(key -> !object.containsKey(key))
          .forEach(key -> object.put(key, source.get(key)));
    }
  }

  /**
   * Further down, and in quotes, a key with dots is usually meant: an address, or another program's
   * setting.
   */
  private void check(ScalarNode key) {
    requirePlainSpaces(key);
    boolean isSetting = path.isEmpty() || (path.size() == 2 && path.get(0).equals("services"));
    if (key.isPlain()
        && (isSetting || key.getValue().endsWith("]"))
        && PATH.matcher(key.getValue()).matches()) {
      CarefulFormat.warn(
          place(name, key.getStartMark())
              + "\""
              + key.getValue()
              + "\" is one key, and does not reach into an object or array. Write each part on a line of its own, indented, or put the key in quotes if it is meant so.");
    }
  }

  private @Nullable Object scalar(ScalarNode scalar) {
    String text = scalar.getValue();
    Tag tag = scalar.getTag();
    if (tag.equals(Tag.NULL)) {
      return null;
    } else if (tag.equals(Tag.BOOL) && text.matches("(?i)true|false")) {
      return Boolean.valueOf(text);
    } else if ((tag.equals(Tag.INT) || tag.equals(Tag.FLOAT)) && NUMBER.matcher(text).matches()) {
      return SpelledNumber.orText(text);
    }
    requirePlainSpaces(scalar);
    if (scalar.isPlain() && !path.isEmpty() && COMMENT.matcher(text).find()) {
      CarefulFormat.warn(
          place(name, scalar.getStartMark())
              + "the value of \""
              + path.get(path.size() - 1)
              + "\" includes what looks like a comment, or ends in a no-break space. A comment begins with a space and a #. Put the value in quotes if it is meant so.");
    }
    return text;
  }

  private void requirePlainSpaces(ScalarNode scalar) {
    if (scalar.isPlain() && ODD_SPACE.matcher(scalar.getValue()).find()) {
      throw refusal(scalar, NO_BREAK_SPACE);
    }
  }

  private BadInputException refusal(Node node, String problem) {
    return new BadInputException(place(name, node.getStartMark()) + problem);
  }
}
