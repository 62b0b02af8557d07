package dev.telestion.launcher.cli;

import picocli.CommandLine.Command;

@Command(
    name = "cache",
    description = "Lists and prunes the cached archives.",
    subcommands = {CacheListCommand.class, CachePruneCommand.class})
final class CacheCommand {}
