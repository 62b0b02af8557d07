package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import io.vertx.config.yaml.YamlProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * vertx-config reads YAML 1.1, where {@code no} is false, {@code 007} is 7 and {@code 12:30} is
 * 750. So whatever JSON would not spell that way is put in quotes first.
 */
public final class CarefulYaml extends CarefulFormat {
  private static final int MOST_NODES = 2_000_000;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:(?:0|[1-9]\\d{0,999})(?:\\.\\d+)?|\\.\\d+)(?:[eE][-+]?\\d{1,2})?");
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

  @Override
  public String name() {
    return StoreReader.OURS + "yaml";
  }

  @Override
  Future<JsonObject> read(Vertx vertx, String text, String name) {
    StringWriter plain = new StringWriter();
    try {
      Node root = new Yaml().compose(new StringReader(text));
      if (root == null) {
        return Future.succeededFuture(new JsonObject());
      } else if (!(root instanceof MappingNode)) {
        throw new BadInputException(name + " must hold keys with values, such as 'port: 5000'.");
      }
      new Normaliser(name).sizeOf(root);
      DumperOptions layout = new DumperOptions();
      layout.setSplitLines(false);
      new Yaml(layout).serialize(root, plain);
    } catch (YAMLException e) {
      throw explained(e, name);
    }
    return new YamlProcessor()
        .process(vertx, new JsonObject(), Buffer.buffer(plain.toString()))
        .recover(
            failure ->
                Future.failedFuture(
                    new BadInputException(
                        failure instanceof MarkedYAMLException
                                || !(failure instanceof YAMLException)
                            ? name + ": a merge (<<) takes only keys with values."
                            : explained(failure, name).toString())));
  }

  private static BadInputException explained(Throwable failure, String name) {
    String message = String.valueOf(failure.getMessage());
    if (!(failure instanceof MarkedYAMLException marked) || marked.getProblemMark() == null) {
      return new BadInputException(
          name
              + (message.startsWith("special characters")
                  ? " holds a control character."
                  : " is over the limit for YAML: 3 million characters, 50 levels and 50 aliases."));
    }
    String problem =
        message.contains("(TAB)")
            ? "a tab. YAML is indented with spaces."
            : message.contains("expected a single document")
                ? "a second document. Remove the '---'."
                : message.contains("undefined alias")
                    ? "an alias without an anchor. Put text that starts with '*' in quotes."
                    : message.contains("```")
                        ? "a Markdown code fence. Delete the lines that start with ```."
                        : "this is not valid YAML. Check the indentation, quotes and brackets.";
    return new BadInputException(place(name, marked.getProblemMark()) + problem);
  }

  private static String place(String name, Mark mark) {
    return name + ":" + (mark.getLine() + 1) + ":" + (mark.getColumn() + 1) + ": ";
  }

  private static final class Normaliser {
    private final String name;
    private final IdentityHashMap<Node, Integer> sizes = new IdentityHashMap<>();

    Normaliser(String name) {
      this.name = name;
    }

    /** Mends the node, and returns how many it stands for once its aliases are spelled out. */
    int sizeOf(Node node) {
      Integer known = sizes.putIfAbsent(node, MOST_NODES + 1);
      int size = known != null ? known : 1;
      if (!PLAIN.contains(node.getTag())) {
        throw refusal(
            node, "a tag, which Telestion does not read. Put text that starts with '!' in quotes.");
      } else if (known == null && node instanceof ScalarNode scalar) {
        retag(scalar);
      } else if (known == null) {
        for (Node child :
            node instanceof MappingNode mapping
                ? checkedValues(mapping)
                : ((SequenceNode) node).getValue()) {
          size = Math.min(size + sizeOf(child), MOST_NODES + 1);
        }
      }
      if (size > MOST_NODES) {
        throw refusal(
            node,
            "with its aliases, this holds itself, or more than the limit of 2 million values.");
      }
      sizes.put(node, size);
      return size;
    }

    private List<Node> checkedValues(MappingNode mapping) {
      Set<String> keys = new HashSet<>();
      for (NodeTuple entry : mapping.getValue()) {
        if (!(entry.getKeyNode() instanceof ScalarNode key)) {
          throw refusal(
              entry.getKeyNode(),
              "a key must be text. Put a value that starts with '{' in quotes.");
        }
        if (!key.getTag().equals(Tag.MERGE)) {
          key.setTag(Tag.STR);
        }
        if (!keys.add(key.getValue())) {
          throw refusal(key, "duplicate key \"" + key.getValue() + "\". Remove one of the two.");
        }
      }
      return mapping.getValue().stream().map(NodeTuple::getValueNode).toList();
    }

    private static void retag(ScalarNode scalar) {
      Tag tag = scalar.getTag();
      boolean asInJson =
          tag.equals(Tag.NULL)
              || (tag.equals(Tag.BOOL)
                  ? scalar.getValue().matches("(?i)true|false")
                  : (tag.equals(Tag.INT) || tag.equals(Tag.FLOAT))
                      && NUMBER.matcher(scalar.getValue()).matches());
      if (!asInJson) {
        scalar.setTag(Tag.STR);
      }
    }

    private BadInputException refusal(Node node, String problem) {
      return new BadInputException(place(name, node.getStartMark()) + problem);
    }
  }
}
