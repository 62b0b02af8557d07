package dev.telestion.launcher.supervisor;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The plan in force, with the state of each of its members, in start order. */
final class MemberTable {
  private final Function<Member, SupervisedMember> supervise;
  private Map<String, SupervisedMember> all = new LinkedHashMap<>();
  private Plan plan;
  private final List<SupervisedMember> removedLately = new ArrayList<>();

  MemberTable(Plan plan, Function<Member, SupervisedMember> supervise) {
    this.plan = plan;
    this.supervise = supervise;
    plan.members().forEach(member -> all.put(member.name(), supervise.apply(member)));
  }

  Plan plan() {
    return plan;
  }

  Collection<SupervisedMember> all() {
    return all.values();
  }

  boolean has(String name) {
    return all.containsKey(name);
  }

  /** Whether there is such a member, and its archive is at hand. */
  boolean runs(String name) {
    return has(name) && !named(name).member().isUnavailable();
  }

  SupervisedMember named(String name) {
    SupervisedMember supervised = all.get(name);
    if (supervised == null) {
      throw new ServiceFailure(
          "There is no service \"%s\"; there are: %s.%s"
              .formatted(
                  name, Spelling.list(all.keySet()), Spelling.suggestion(name, all.keySet())));
    }
    return supervised;
  }

  /** The member of this name, or else the members of the nested stack of this name. */
  List<SupervisedMember> called(String name) {
    List<SupervisedMember> inStack =
        all.values().stream().filter(each -> each.member().stacks().contains(name)).toList();
    return has(name) || inStack.isEmpty() ? List.of(named(name)) : inStack;
  }

  /** Whether the member of a next plan is wanted once that plan is in force. */
  boolean willRun(Member next) {
    return has(next.name()) ? named(next.name()).willRunAs(next) : !next.isManual();
  }

  /** The member's dependencies that keep it from starting. */
  List<SupervisedMember> unmet(SupervisedMember supervised, Predicate<SupervisedMember> leaving) {
    List<SupervisedMember> unmet = new ArrayList<>();
    for (String name : supervised.member().after()) {
      SupervisedMember dependency = named(name);
      if (!dependency.satisfiesDependents() || leaving.test(dependency)) {
        unmet.add(dependency);
      }
    }
    return unmet;
  }

  /** Those that are leaving and run, and that nothing else which is leaving still depends on. */
  List<SupervisedMember> nextToStop(Predicate<SupervisedMember> leaving) {
    List<SupervisedMember> inOrder = new ArrayList<>(all.values());
    List<SupervisedMember> next = new ArrayList<>();
    Set<String> needed = new HashSet<>();
    for (int i = inOrder.size() - 1; i >= 0; i--) {
      SupervisedMember supervised = inOrder.get(i);
      boolean going = supervised.state().isActive() && leaving.test(supervised);
      if (going && supervised.state() == State.RUNNING && !needed.contains(supervised.name())) {
        next.add(supervised);
      }
      if (going || needed.contains(supervised.name())) {
        needed.addAll(supervised.member().after());
      }
    }
    return next;
  }

  /** The members that the plan changes or lacks. */
  Set<SupervisedMember> outdatedBy(Plan next) {
    Set<SupervisedMember> outdated = new HashSet<>(all.values());
    for (Member member : next.members()) {
      SupervisedMember supervised = all.get(member.name());
      // One that has been given up on gets a new start under a new restart policy.
      if (supervised != null
          && supervised.member().runsLike(member)
          && (supervised.isWanted() || !supervised.willRunAs(member))
          && (supervised.state() != State.FAILED
              || member.every() != null
              || supervised.member().supervision().equals(member.supervision()))) {
        outdated.remove(supervised);
      }
    }
    return outdated;
  }

  /** The members that the plan leaves as they are, and that one which it restarts comes after. */
  List<String> prerequisitesOf(Plan next) {
    Set<SupervisedMember> outdated = outdatedBy(next);
    return next.members().stream()
        .filter(
            member ->
                willRun(member) && (!has(member.name()) || outdated.contains(named(member.name()))))
        .flatMap(member -> member.after().stream())
        .filter(name -> has(name) && !outdated.contains(named(name)))
        .distinct()
        .toList();
  }

  /** Those that have left the plan since the last call. */
  List<SupervisedMember> takeRemoved() {
    List<SupervisedMember> removed = List.copyOf(removedLately);
    removedLately.clear();
    return removed;
  }

  /** Why the plan must not be put in force, if it must not. */
  @Nullable String obstacleTo(Plan next) {
    Set<SupervisedMember> outdated = outdatedBy(next);
    Map<String, Member> byName = new HashMap<>();
    for (Member member : next.members()) {
      byName.put(member.name(), member);
      SupervisedMember supervised = all.get(member.name());
      if (member.workload() instanceof Workload.Unavailable missing
          && !missing.wasRunning()
          && runs(member.name())) {
        return missing.reason();
      }
      if (willRun(member) && (supervised == null || outdated.contains(supervised))) {
        for (String name : member.after()) {
          // It could start in neither version.
          boolean done = has(name) && named(name).hasCompleted();
          if (!done && !willRun(requireNonNull(byName.get(name)))) {
            return "%s comes after %s, which was stopped. Start that first."
                .formatted(member.name(), name);
          }
        }
      }
    }
    return null;
  }

  /**
   * Puts the plan in force, once no outdated member is active. Returns the members that are to
   * start.
   */
  List<SupervisedMember> adopt(Plan next, Set<SupervisedMember> outdated) {
    Map<String, SupervisedMember> previous = all;
    List<SupervisedMember> fresh = new ArrayList<>();
    all = new LinkedHashMap<>();
    plan = next;
    for (Member member : next.members()) {
      SupervisedMember known = previous.remove(member.name());
      SupervisedMember supervised =
          Objects.requireNonNullElseGet(known, () -> supervise.apply(member));
      boolean changed = known == null || outdated.contains(supervised);
      boolean runs = supervised.willRunAs(member);
      supervised.assign(member);
      all.put(member.name(), supervised);
      if (changed && runs) {
        supervised.renew();
        fresh.add(supervised);
      } else if (changed && known != null) {
        supervised.renewAtRest();
      }
    }
    for (SupervisedMember removed : previous.values()) {
      removed.rest(State.STOPPED);
      removedLately.add(removed);
      removed.waiters.settleStart(
          new ServiceFailure(removed.name() + " is no longer in the stack."));
    }
    return fresh;
  }
}
