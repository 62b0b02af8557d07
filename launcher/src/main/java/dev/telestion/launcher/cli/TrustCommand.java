package dev.telestion.launcher.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(description = "Manage the trusted keys and the remembered signers.")
final class TrustCommand {
  static CommandLine tree(Invocation invocation) {
    return new CommandLine(new TrustCommand())
        .addSubcommand("add", new TrustAddCommand(invocation))
        .addSubcommand("list", new TrustListCommand(invocation))
        .addSubcommand("remove", new TrustRemoveCommand(invocation))
        .addSubcommand("forget", new TrustForgetCommand(invocation));
  }
}
