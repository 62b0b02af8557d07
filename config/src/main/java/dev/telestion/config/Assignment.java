package dev.telestion.config;

import dev.telestion.common.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One {@code --KEY}, {@code --KEY=value} or {@code --KEY:=JSON} of the command line.
 *
 * @param key with dots between its levels
 * @param text null for a bare key
 */
public record Assignment(String key, @Nullable String text, boolean json) {
  /** Reads one argument that starts with two dashes. */
  public static Assignment parse(String argument) {
    int equals = argument.indexOf('=');
    if (equals < 0) {
      return new Assignment(argument.substring(2), null, /* json= */ false);
    }
    boolean json = argument.charAt(equals - 1) == ':';
    return new Assignment(
        argument.substring(2, json ? equals - 1 : equals), argument.substring(equals + 1), json);
  }

  /** Whether the argument after a bare key is its value, rather than the next option. */
  public static boolean isValue(String argument) {
    return !argument.startsWith("-") || JsonValues.readAs("number", argument).isPresent();
  }

  public Assignment withText(String value) {
    return new Assignment(key, value, /* json= */ false);
  }

  /** The one argument that {@link #parse} reads back. It may hold a secret. */
  public String toArgument() {
    return "--" + key + (text == null ? "" : (json ? ":=" : "=") + text);
  }

  Layer toLayer() {
    List<String> path = List.of(key.split("\\.", -1));
    if (path.contains("")) {
      throw new BadInputException(
          this + " has an empty key. Write --KEY=value, or --outer.inner=value.");
    }
    if (path.size() > JsonReader.MAX_DEPTH) {
      throw new BadInputException(
          "A key on the command line is deeper than the limit of %d levels."
              .formatted(JsonReader.MAX_DEPTH));
    }
    return Layer.of(Layer.Kind.COMMAND_LINE, "command line", path, value());
  }

  private @Nullable Object value() {
    if (text == null) {
      return true;
    }
    return json ? JsonText.parse(text, "the JSON of " + this) : new Untyped(text);
  }

  @Override
  public String toString() {
    return "--" + key;
  }
}
