package dev.telestion.launcher.supervisor;

import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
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
                : supervised.wanted ? "restarted" : "updated but left stopped";
        byChange.computeIfAbsent(change, key -> new ArrayList<>()).add(member.name());
      }
    }
    if (!outdated.isEmpty()) {
      byChange.put("removed", outdated.stream().map(SupervisedMember::name).sorted().toList());
    }
    if (byChange.isEmpty()) {
      return "Reloaded: nothing has changed.";
    }
    StringJoiner summary =
        new StringJoiner(
            "; ", "Reloaded: ", unchanged == 0 ? "." : "; " + unchanged + " unchanged.");
    byChange.forEach((change, names) -> summary.add(change + " " + Spelling.list(names)));
    return summary.toString();
  }
}
