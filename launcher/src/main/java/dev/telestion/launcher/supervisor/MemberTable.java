package dev.telestion.launcher.supervisor;

import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** The plan in force, with a slot for each of its members, in start order. */
final class MemberTable {
  private final Function<Member, SupervisedMember> newSlot;
  private Map<String, SupervisedMember> slots = new LinkedHashMap<>();
  private Plan plan;

  MemberTable(Plan plan, Function<Member, SupervisedMember> newSlot) {
    this.plan = plan;
    this.newSlot = newSlot;
    plan.members().forEach(member -> slots.put(member.name(), newSlot.apply(member)));
  }

  Plan plan() {
    return plan;
  }

  Collection<SupervisedMember> slots() {
    return slots.values();
  }

  boolean has(String name) {
    return slots.containsKey(name);
  }

  SupervisedMember named(String name) {
    SupervisedMember slot = slots.get(name);
    if (slot == null) {
      throw new ServiceFailure(
          "There is no service \"%s\"; there are: %s.%s"
              .formatted(
                  name, Spelling.list(slots.keySet()), Spelling.suggestion(name, slots.keySet())));
    }
    return slot;
  }

  /** The dependencies of the slot that keep it from starting. */
  List<SupervisedMember> unmet(SupervisedMember slot, Predicate<SupervisedMember> leaving) {
    List<SupervisedMember> unmet = new ArrayList<>();
    for (String name : slot.member().after()) {
      SupervisedMember dependency = named(name);
      if (!dependency.satisfiesDependents() || leaving.test(dependency)) {
        unmet.add(dependency);
      }
    }
    return unmet;
  }

  /** Those that are leaving and run, and that nothing else which is leaving still depends on. */
  List<SupervisedMember> nextToStop(Predicate<SupervisedMember> leaving) {
    List<SupervisedMember> inOrder = new ArrayList<>(slots.values());
    List<SupervisedMember> next = new ArrayList<>();
    Set<String> needed = new HashSet<>();
    for (int i = inOrder.size() - 1; i >= 0; i--) {
      SupervisedMember slot = inOrder.get(i);
      boolean going = slot.state().isActive() && leaving.test(slot);
      if (going && slot.state() == State.RUNNING && !needed.contains(slot.name())) {
        next.add(slot);
      }
      if (going || needed.contains(slot.name())) {
        needed.addAll(slot.member().after());
      }
    }
    return next;
  }

  /** The slots whose members the plan changes or lacks. */
  Set<SupervisedMember> outdatedBy(Plan next) {
    Set<SupervisedMember> outdated = new HashSet<>(slots.values());
    for (Member member : next.members()) {
      SupervisedMember slot = slots.get(member.name());
      if (slot != null && slot.member().runsLike(member)) {
        outdated.remove(slot);
      }
    }
    return outdated;
  }

  /**
   * Puts the plan in force, once no outdated slot is active. Returns the slots that are to start.
   */
  List<SupervisedMember> adopt(Plan next, Set<SupervisedMember> outdated) {
    Map<String, SupervisedMember> previous = slots;
    List<SupervisedMember> fresh = new ArrayList<>();
    slots = new LinkedHashMap<>();
    plan = next;
    for (Member member : next.members()) {
      SupervisedMember known = previous.remove(member.name());
      SupervisedMember slot = Objects.requireNonNullElseGet(known, () -> newSlot.apply(member));
      slot.assign(member);
      slots.put(member.name(), slot);
      if ((known == null || outdated.contains(slot)) && slot.wanted) {
        slot.hasStarted = false;
        slot.onProbation = false;
        slot.recentRestarts = 0;
        slot.rest(State.WAITING);
        fresh.add(slot);
      }
    }
    for (SupervisedMember removed : previous.values()) {
      removed.rest(State.STOPPED);
      removed.settleStart(new ServiceFailure(removed.name() + " is no longer in the stack."));
    }
    return fresh;
  }
}
