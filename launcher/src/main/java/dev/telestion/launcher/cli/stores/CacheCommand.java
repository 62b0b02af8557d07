package dev.telestion.launcher.cli.stores;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(description = "List and prune the cached archives.")
public final class CacheCommand {
  public static CommandLine tree(Invocation invocation) {
    return new CommandLine(new CacheCommand())
        .addSubcommand("list", new CacheListCommand(invocation))
        .addSubcommand("prune", new CachePruneCommand(invocation));
  }
}
