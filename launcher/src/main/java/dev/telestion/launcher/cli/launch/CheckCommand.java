package dev.telestion.launcher.cli.launch;

import dev.telestion.archives.Archive;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.launcher.log.LogLevels;
import dev.telestion.launcher.station.DataDirs;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import java.util.List;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = "Do all that run does short of starting, and report every problem.",
    footer = Configurable.CONFIG_HELP)
public final class CheckCommand extends PlanCommand {
  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  public CheckCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    try (Plan plan = plan(identifier, ResolveRequest.Purpose.CHECK)) {
      DataDirs.check(plan);
      LogLevels.of(launchOptions().logLevel)
          .warnOfStrangers(plan.members().stream().map(Member::name).toList());
      plan.archives().stream()
          .filter(
              archive ->
                  plan.members().stream()
                      .noneMatch(
                          member -> member.ownVertx() != null && archive.equals(member.archive())))
          .forEach(CheckCommand::warnOfOtherVertx);
      if (output.json) {
        invocation.printJson(PlanReport.json(plan));
        return;
      }
      Table table = new Table().row("SERVICE", "RUNS", "AFTER");
      for (Member member : plan.members()) {
        String name = member.name() + (member.optional() ? " (optional)" : "");
        table.row(
            name,
            member.identifier()
                + (member.ownVertx() == null ? "" : " on its own Vert.x " + member.ownVertx()),
            member.after().isEmpty() ? "-" : String.join(", ", member.after()));
      }
      invocation.print(table);
      PlanReport.printArchives(plan, invocation);
      invocation.out().println("OK: ready to run.");
    }
  }

  /** Many such libraries work, so this does not fail the check. */
  private static void warnOfOtherVertx(Archive archive) {
    List<String> jars =
        archive.classPath().stream()
            .map(jar -> String.valueOf(jar.getFileName()))
            .filter(name -> name.matches(".*vertx-[a-z-]+-(?!4\\.5\\.)\\d+\\.\\d+\\..*"))
            .toList();
    if (!jars.isEmpty()) {
      LoggerFactory.getLogger(CheckCommand.class)
          .warn(
              "{} brings {}, but runs on the launcher's Vert.x 4.5. If it fails with a linkage error, rebuild it for that.",
              archive.location(),
              Spelling.list(jars));
    }
  }
}
