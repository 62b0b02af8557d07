package dev.telestion.launcher.cli;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.vertx.VertxBoot;
import java.util.Map;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Every command with its options, to be described rather than run. */
public final class CommandReference {
  private CommandReference() {}

  public static CommandLine tree() {
    return Commands.tree(
        Commands.NAMES,
        new Invocation(Map.of(), Map.of(), System.out, new VertxBoot(), new ProcessExit()));
  }

  /** One script serves bash and zsh, where it loads that shell's emulation of bash. */
  public static String completion() {
    return AutoComplete.bash("telestion", tree());
  }
}
