package dev.telestion.launcher.cli.launch;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import picocli.CommandLine.Mixin;

/** A command that takes the options of {@code run}, and reports instead of running. */
abstract class PlanCommand implements Runnable, Configurable {
  @Mixin JsonOption output = new JsonOption();
  @Mixin LaunchOptions options = new LaunchOptions();

  final Invocation invocation;

  PlanCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public LaunchOptions launchOptions() {
    return options;
  }

  Plan plan(String identifier, ResolveRequest.Purpose purpose) {
    return options
        .settings(invocation)
        .plan(Identifier.parse(identifier), purpose, invocation.vertx());
  }
}
