package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonText;
import dev.telestion.config.TextDecoder;
import io.vertx.core.json.JsonObject;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * YAML with the values of JSON. In YAML 1.1, which vertx-config reads, {@code no} is false, {@code
 * 007} is 7 and {@code 12:30} is 750.
 */
public final class CarefulYaml extends CarefulFormat {
  private static final Pattern ODD_INDENTATION =
      Pattern.compile("(?m)^[ -]*+([\\w.-]++:)?[\\p{Zs}&&[^ ]]");

  @Override
  public String name() {
    return StoreReader.OURS + "yaml";
  }

  @Override
  JsonObject read(String text, String name) {
    LoaderOptions limits = new LoaderOptions();
    limits.setCodePointLimit(MOST_BYTES);
    limits.setNestingDepthLimit(DEEPEST);
    // The limit on the values that they stand for takes the place of this one.
    limits.setMaxAliasesForCollections(Integer.MAX_VALUE);
    try {
      Node root =
          new Composer(new ParserImpl(new YamlText(text, name), limits), new Resolver(), limits)
              .getSingleNode();
      Object content = root == null ? null : new YamlValues(name).of(root);
      if (content != null && !(root instanceof MappingNode)) {
        throw new BadInputException(name + " must hold keys with values, such as 'port: 5000'.");
      }
      return content == null
          ? new JsonObject()
          : new JsonObject(JsonText.requireObject(content, name));
    } catch (YAMLException e) {
      throw explained(e, text, name);
    }
  }

  private static BadInputException explained(YAMLException failure, String text, String name) {
    String message = String.valueOf(failure.getMessage());
    if (!(failure instanceof MarkedYAMLException marked) || marked.getProblemMark() == null) {
      return new BadInputException(
          name + " is nested deeper than the limit of " + DEEPEST + " levels.");
    }
    Matcher odd = ODD_INDENTATION.matcher(text);
    if (odd.find()) {
      return new BadInputException(
          TextDecoder.place(name, text, odd.end() - 1) + ": " + YamlValues.NO_BREAK_SPACE);
    }
    int line = marked.getProblemMark().getLine();
    String problem =
        message.contains("(TAB)")
            ? "a tab. YAML is indented with spaces."
            : message.contains("expected a single document")
                ? "a second document. Remove the '---'."
                : message.contains("undefined alias")
                    ? "an alias without an anchor. Put text that starts with '*' in quotes."
                    : message.contains("Global tag")
                        ? YamlValues.TAG
                        : text.lines().skip(line).findFirst().orElse("").contains("```")
                            ? "a Markdown code fence. Delete the lines that start with ```."
                            : "this is not valid YAML. Check the indentation, quotes and brackets.";
    return new BadInputException(YamlValues.place(name, marked.getProblemMark()) + problem);
  }
}
