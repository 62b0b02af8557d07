package dev.telestion.launcher.cli.stores;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(description = "Manage the trusted keys and the remembered signers.")
public final class TrustCommand {
  public static CommandLine tree(Invocation invocation) {
    return new CommandLine(new TrustCommand())
        .addSubcommand("add", new TrustAddCommand(invocation))
        .addSubcommand("list", new TrustListCommand(invocation))
        .addSubcommand("remove", new TrustRemoveCommand(invocation))
        .addSubcommand("forget", new TrustForgetCommand(invocation));
  }
}
