package dev.telestion.launcher.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(description = "List and prune the cached archives.")
final class CacheCommand {
  static CommandLine tree(Invocation invocation) {
    return new CommandLine(new CacheCommand())
        .addSubcommand("list", new CacheListCommand(invocation))
        .addSubcommand("prune", new CachePruneCommand(invocation));
  }
}
