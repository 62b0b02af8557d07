package dev.telestion.launcher.cli.common;

import dev.telestion.launcher.log.PlainText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A command's result, as lines or, with {@code --json}, as data. */
public final class Report {
  @Mixin JsonOption output = new JsonOption();

  private final Invocation invocation;

  public Report(Invocation invocation) {
    this.invocation = invocation;
  }

  /** From keys and values in turn, in their order. */
  public static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
    }
    return object;
  }

  public void print(Object data, List<String> lines) {
    if (output.json) {
      invocation.printJson(data);
    } else {
      lines.forEach(line -> invocation.out().println(PlainText.line(line)));
    }
  }
}
