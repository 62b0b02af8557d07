package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** Says what a reload does. */
final class ReloadSummary {
  private ReloadSummary() {}

  static String of(MemberTable members, Plan next) {
    StringJoiner lines = new StringJoiner("\n").add(changes(members, next));
    next.hostProblems()
        .values()
        .forEach(
            problem ->
                lines.add(problem + " The cached copy was used, which may not be the newest."));
    for (Archive archive : next.archives()) {
      if (archive.selection().fallbackReason() != null) {
        lines.add(archive.location() + ": " + archive.selection().fallbackReason());
      }
    }
    for (Member member : next.members()) {
      if (member.workload() instanceof Workload.Unavailable missing) {
        lines.add(member.name() + " stays down: " + missing.reason());
      }
    }
    return lines.toString();
  }

  private static String changes(MemberTable members, Plan next) {
    Set<SupervisedMember> outdated = members.outdatedBy(next);
    Map<String, List<String>> byChange = new LinkedHashMap<>();
    int unchanged = 0;
    for (Member member : next.members()) {
      SupervisedMember supervised =
          members.has(member.name()) ? members.named(member.name()) : null;
      if (supervised != null && !outdated.remove(supervised)) {
        unchanged++;
      } else {
        String change =
            supervised == null
                ? "added"
                : supervised.isWanted() ? "restarted" : "updated but left stopped";
        byChange.computeIfAbsent(change, key -> new ArrayList<>()).add(member.name());
      }
    }
    if (!outdated.isEmpty()) {
      byChange.put("removed", outdated.stream().map(SupervisedMember::name).sorted().toList());
    }
    if (byChange.isEmpty()) {
      return next.hostProblems().isEmpty()
          ? "Reloaded: nothing has changed."
          : "Reloaded: nothing was restarted.";
    }
    StringJoiner summary =
        new StringJoiner(
            "; ", "Reloaded: ", unchanged == 0 ? "." : "; " + unchanged + " unchanged.");
    byChange.forEach((change, names) -> summary.add(change + " " + Spelling.list(names)));
    return summary.toString();
  }
}
