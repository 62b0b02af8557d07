package dev.telestion.launcher.cli.launch;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = "Download and verify all that ID needs, so that it runs with --offline.",
    footer = Configurable.CONFIG_HELP)
public final class FetchCommand extends PlanCommand {
  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  public FetchCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    try (Plan plan = plan(identifier, ResolveRequest.Purpose.RESOLVE)) {
      if (output.json) {
        invocation.printJson(PlanReport.json(plan));
        return;
      }
      PlanReport.printArchives(plan, invocation);
      invocation
          .out()
          .println(
              plan.archives().isEmpty()
                  ? "Nothing to fetch: it is all local."
                  : "Ready to run with --offline.");
    }
  }
}
