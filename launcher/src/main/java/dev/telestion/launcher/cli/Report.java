package dev.telestion.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.config.JsonOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --json} option of a command that prints a result. */
final class Report {
  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  /** From keys and values in turn, in their order. */
  static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
    }
    return object;
  }

  void print(Object data, List<String> lines) {
    // JSON is UTF-8 whatever the locale.
    System.out.writeBytes(
        ((json ? JsonOutput.pretty(data) : String.join("\n", lines)) + "\n").getBytes(UTF_8));
    System.out.flush();
  }
}
