package dev.telestion.launcher.cli;

import picocli.CommandLine.Command;

@Command(
    name = "trust",
    description = "Manages the trusted keys and the remembered signers.",
    subcommands = {
      TrustAddCommand.class,
      TrustListCommand.class,
      TrustRemoveCommand.class,
      TrustForgetCommand.class
    })
final class TrustCommand {}
