package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Differences;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** What a reload does, for people and for scripts. */
public record ReloadSummary(String text, List<Change> changes) {

  public enum Kind {
    RESTARTED,
    ADDED,
    REMOVED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public record Change(String service, Kind kind, String why) {}

  static ReloadSummary of(MemberTable members, Plan next) {
    List<Change> changes = changes(members, next);
    StringJoiner lines = new StringJoiner("\n").add(heading(members, next, changes));
    for (Archive old : members.plan().archives()) {
      next.replacementFor(old)
          .ifPresent(
              archive ->
                  lines.add(
                      "%s goes from version %s to %s."
                          .formatted(
                              old.location(), old.describeVersion(), archive.describeVersion())));
    }
    remarksOn(next).forEach(lines::add);
    changedModules(members, next).forEach(lines::add);
    return new ReloadSummary(lines.toString(), changes);
  }

  static ReloadSummary ofDryRun(MemberTable members, Plan next) {
    List<Change> changes = changes(members, next);
    StringJoiner lines = new StringJoiner("\n");
    changes.forEach(
        change ->
            lines.add(
                "%s would be %s: %s."
                    .formatted(change.service(), change.kind().label(), change.why())));
    leftStopped(members, next)
        .forEach(name -> lines.add(name + " would be updated, but left stopped."));
    if (lines.length() == 0) {
      lines.add("A reload would restart nothing.");
    }
    next.warnings().forEach(lines::add);
    remarksOn(next).forEach(lines::add);
    changedModules(members, next).forEach(lines::add);
    return new ReloadSummary(
        lines.add("This was a dry run. Nothing that runs has changed.").toString(), changes);
  }

  ReloadSummary followedBy(String more) {
    return new ReloadSummary(text + more, changes);
  }

  private static List<String> remarksOn(Plan next) {
    List<String> lines = new ArrayList<>();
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
    return lines;
  }

  /** The launcher cannot know what a script imports, so it leaves that restart to the operator. */
  private static List<String> changedModules(MemberTable members, Plan next) {
    Set<SupervisedMember> outdated = members.outdatedBy(next);
    List<String> lines = new ArrayList<>();
    for (Member member : next.members()) {
      SupervisedMember known = members.has(member.name()) ? members.named(member.name()) : null;
      if (known != null
          && known.state() == State.RUNNING
          && !outdated.contains(known)
          && member.workload() instanceof Workload.Exec program) {
        program
            .scripts()
            .moduleChangedSince(known.since(), next.inputs().keySet())
            .ifPresent(
                file ->
                    lines.add(
                        "%s has changed since %s started. If that uses it, run 'telestion restart %s'."
                            .formatted(file, member.name(), member.name())));
      }
    }
    return lines;
  }

  private static List<Change> changes(MemberTable members, Plan next) {
    Set<SupervisedMember> outdated = members.outdatedBy(next);
    List<Change> changes = new ArrayList<>();
    for (Member member : next.members()) {
      SupervisedMember known = members.has(member.name()) ? members.named(member.name()) : null;
      if (known == null) {
        String version = member.describeVersion();
        changes.add(
            new Change(
                member.name(),
                Kind.ADDED,
                "it is new or newly enabled"
                    + (version.isEmpty() ? "" : ", in version " + version)));
      } else if (outdated.remove(known) && known.willRunAs(member)) {
        changes.add(
            new Change(member.name(), Kind.RESTARTED, Differences.between(known.member(), member)));
      }
    }
    outdated.stream()
        .map(SupervisedMember::name)
        .sorted()
        .forEach(
            name ->
                changes.add(
                    new Change(
                        name, Kind.REMOVED, "it has left the stack, or is no longer enabled")));
    return changes;
  }

  private static List<String> leftStopped(MemberTable members, Plan next) {
    Set<SupervisedMember> outdated = members.outdatedBy(next);
    return next.members().stream()
        .filter(member -> !members.willRun(member))
        .map(Member::name)
        .filter(name -> members.has(name) && outdated.contains(members.named(name)))
        .toList();
  }

  private static String heading(MemberTable members, Plan next, List<Change> changes) {
    List<String> stopped = leftStopped(members, next);
    if (changes.isEmpty() && stopped.isEmpty()) {
      return next.hostProblems().isEmpty() && next.versions().equals(members.plan().versions())
          ? "Reloaded: nothing has changed."
          : "Reloaded: nothing was restarted.";
    }
    Map<String, List<String>> names = new LinkedHashMap<>();
    changes.forEach(
        change ->
            names
                .computeIfAbsent(change.kind().label(), key -> new ArrayList<>())
                .add(change.service()));
    if (!stopped.isEmpty()) {
      names.put("updated but left stopped", stopped);
    }
    long unchanged =
        next.members().size()
            - stopped.size()
            - changes.stream().filter(change -> change.kind() != Kind.REMOVED).count();
    StringJoiner heading =
        new StringJoiner(
            "; ", "Reloaded: ", unchanged == 0 ? "." : "; " + unchanged + " unchanged.");
    names.forEach((change, changed) -> heading.add(change + " " + Spelling.list(changed)));
    return heading.toString();
  }
}
