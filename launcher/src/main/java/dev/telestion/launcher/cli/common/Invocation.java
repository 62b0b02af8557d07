package dev.telestion.launcher.cli.common;

import dev.telestion.common.Terminal;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.vertx.VertxBoot;
import java.io.PrintStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a command gets from the process around it.
 *
 * @param properties the {@code -Dname=value} arguments, which have been applied
 * @param vertx starts Vert.x when first asked
 */
public record Invocation(
    Map<String, String> environment,
    Map<String, String> properties,
    PrintStream out,
    VertxBoot vertx,
    ProcessExit exit) {
  public void printJson(@Nullable Object value) {
    out.println(JsonOutput.pretty(value));
  }

  public void print(Table table) {
    out.print(table.render(wantsColour()));
  }

  /** For stdout. */
  public boolean wantsColour() {
    return Terminal.STDOUT.takesEscapeCodes(environment);
  }
}
