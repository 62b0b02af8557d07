package dev.telestion.launcher.cli.launch;

import dev.telestion.archives.Archive;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;

/** A plan's services and archives, as {@code check} and {@code fetch} show them. */
final class PlanReport {
  private PlanReport() {}

  static Object json(Plan plan) {
    return Report.object(
        "name",
        plan.name(),
        "services",
        plan.members().stream().map(PlanReport::json).toList(),
        "archives",
        plan.archives().stream().map(PlanReport::json).toList());
  }

  static void printArchives(Plan plan, Invocation invocation) {
    for (Archive archive : plan.archives()) {
      invocation.print(new Table().row(archive.location(), archive.label()));
      String signer =
          archive.location().pin() != null ? "none checked; the content is pinned" : "none checked";
      invocation.print(
          new Table()
              .row("", "sha256", archive.sha256())
              .row("", "signer", archive.signer() != null ? archive.signer() : signer));
    }
  }

  private static Object json(Member member) {
    return Report.object(
        "name",
        member.name(),
        "identifier",
        member.identifier(),
        "optional",
        member.optional(),
        "after",
        member.after());
  }

  private static Object json(Archive archive) {
    return Report.object(
        "location",
        archive.location(),
        "version",
        archive.label(),
        "sha256",
        archive.sha256(),
        "signer",
        archive.signer());
  }
}
