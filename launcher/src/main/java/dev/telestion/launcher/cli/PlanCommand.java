package dev.telestion.launcher.cli;

import picocli.CommandLine.Mixin;

/** A command that takes the options of {@code run}, and reports instead of running. */
abstract class PlanCommand implements Runnable, Configurable {
  @Mixin JsonOption json = new JsonOption();
  @Mixin LaunchOptions options = new LaunchOptions();

  final Invocation invocation;

  PlanCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public LaunchOptions launchOptions() {
    return options;
  }
}
