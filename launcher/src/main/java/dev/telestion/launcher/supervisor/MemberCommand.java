package dev.telestion.launcher.supervisor;

import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** An operator's start, stop or restart of one member, or of all members of a nested stack. */
final class MemberCommand {
  private final Reconciler station;
  private final String name;
  private final List<SupervisedMember> targets;

  MemberCommand(Reconciler station, String name) {
    if (station.state() == State.STOPPING) {
      throw new ServiceFailure("The launcher is stopping.");
    }
    if (station.changes.isApplying()) {
      throw new ServiceFailure("A reload is under way. Try again when it is done.");
    }
    this.station = station;
    this.name = name;
    this.targets = station.members.called(name);
  }

  CompletableFuture<String> start() {
    return startAll().thenApply(started -> answer("is running"));
  }

  CompletableFuture<String> stop() {
    return stopAll().thenApply(stopped -> name + " is stopped.");
  }

  CompletableFuture<String> restart() {
    requireDependencies(withManualDependencies(targets));
    targets.forEach(target -> target.waiters.expectStart());
    return stopAll()
        .thenCompose(stopped -> startAll())
        .thenApply(started -> answer("has restarted"));
  }

  private String answer(String unlessTasks) {
    boolean tasks = targets.stream().allMatch(target -> target.member().isTask());
    return name + " " + (tasks ? "has run to its end" : unlessTasks) + ".";
  }

  private CompletableFuture<Void> stopAll() {
    targets.forEach(SupervisedMember::dismiss);
    return awaitRest(targets.stream().filter(target -> target.state().isActive()).toList());
  }

  private CompletableFuture<Void> startAll() {
    if (station.state() == State.STOPPING || !station.members.all().containsAll(targets)) {
      throw new ServiceFailure(name + " was not started: it or the launcher is going away.");
    }
    Set<SupervisedMember> starting =
        withManualDependencies(targets.stream().filter(target -> !runs(target)).toList());
    // An earlier stop command may still be waiting for its answer, so the stop is finished first.
    List<SupervisedMember> stopping =
        starting.stream()
            .filter(
                each ->
                    each.state() == State.STOPPING || (each.state().isActive() && !each.isWanted()))
            .toList();
    if (!stopping.isEmpty()) {
      return awaitRest(stopping).thenCompose(stopped -> startAll());
    }
    requireDependencies(starting);
    starting.forEach(SupervisedMember::want);
    return Futures.all(starting.stream().map(each -> each.waiters.nextStart()).toList())
        .whenComplete((started, failure) -> callOffIfHopeless(starting));
  }

  /**
   * Behind a member that is not tried again, the others would start at some later time, unasked.
   */
  private static void callOffIfHopeless(Set<SupervisedMember> starting) {
    if (starting.stream().anyMatch(each -> each.state() == State.FAILED)) {
      starting.stream()
          .filter(each -> each.member().isManual() && each.state() == State.WAITING)
          .forEach(SupervisedMember::dismiss);
    }
  }

  private static boolean runs(SupervisedMember member) {
    return member.state() == State.RUNNING && member.isWanted() && !member.member().isTask();
  }

  /**
   * Adds the manual members before the targets that do not run, and a task only if a member that is
   * to start comes after it.
   */
  private Set<SupervisedMember> withManualDependencies(List<SupervisedMember> members) {
    Set<SupervisedMember> starting = new LinkedHashSet<>(members);
    Set<SupervisedMember> reached = new HashSet<>(targets);
    List<SupervisedMember> lastFirst = new ArrayList<>(station.members.all());
    Collections.reverse(lastFirst);
    for (SupervisedMember member : lastFirst) {
      for (String earlier :
          reached.contains(member) ? member.member().after() : List.<String>of()) {
        SupervisedMember dependency = station.members.named(earlier);
        reached.add(dependency);
        if (dependency.member().isManual()
            && !runs(dependency)
            && (starting.contains(member) || !dependency.member().isTask())) {
          starting.add(dependency);
        }
      }
    }
    return starting;
  }

  private void requireDependencies(Set<SupervisedMember> starting) {
    for (SupervisedMember member : starting) {
      for (SupervisedMember dependency : station.members.unmet(member, other -> false)) {
        if (!starting.contains(dependency)
            && (!dependency.isWanted() || dependency.state() == State.FAILED)) {
          throw new ServiceFailure(
              "%s comes after %s, which is %s. Start that first."
                  .formatted(member.name(), dependency.name(), dependency.state().label()));
        }
      }
    }
  }

  private static CompletableFuture<Void> awaitRest(List<SupervisedMember> members) {
    return Futures.all(members.stream().map(member -> member.waiters.nextRest()).toList());
  }
}
