package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Workload;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Tells the listeners the station's story. A member that listens to events may fail of one, or drop
 * it, which would be a further event. So such news about one of these members is withheld from
 * those of them that have lately been in trouble themselves. The same goes for a member that gets
 * events through the pipes of programs, and for the listeners in front of it.
 */
final class Chronicle {
  private final EventPublisher events;
  private final Supplier<Collection<SupervisedMember>> members;

  Chronicle(EventPublisher events, Supplier<Collection<SupervisedMember>> members) {
    this.events = events;
    this.members = members;
  }

  void tell(StationEvent.Kind kind, String text) {
    tell(StationEvent.of(events.scheduler().now(), kind, text));
  }

  void tell(SupervisedMember about, StationEvent.Kind kind, String text) {
    tell(event(about, kind, text, /* isAlert= */ kind == StationEvent.Kind.FALLBACK));
  }

  void tell(StationEvent event) {
    events.listeners().forEach(listener -> listener.occurred(event));
  }

  void alert(StationEvent event) {
    events.listeners().forEach(listener -> listener.lasted(event));
  }

  StationEvent event(SupervisedMember about, StationEvent.Kind kind, String text, boolean isAlert) {
    Set<String> withheld = new HashSet<>();
    for (SupervisedMember troubled :
        listenersBefore(about).isEmpty() ? List.<SupervisedMember>of() : members.get()) {
      if (troubled.vitals.hasLatelyLostOrRestarted()) {
        withheld.addAll(listenersBefore(troubled));
      }
    }
    return new StationEvent(
        events.scheduler().now(),
        kind,
        about.name(),
        text,
        isAlert,
        kind == StationEvent.Kind.STARTED ? about.member() : null,
        withheld);
  }

  /** The listeners to events among the member itself and the programs whose output reaches it. */
  private Set<String> listenersBefore(SupervisedMember member) {
    List<SupervisedMember> chain = new ArrayList<>(List.of(member));
    for (int i = 0; i < chain.size(); i++) {
      Set<String> inlets = chain.get(i).vitals.intake().inlets();
      for (SupervisedMember other :
          inlets.isEmpty() ? List.<SupervisedMember>of() : members.get()) {
        if (other.member().workload() instanceof Workload.Exec program
            && program.settings().stdout() != null
            && inlets.contains(program.settings().stdout().address())
            && !chain.contains(other)) {
          chain.add(other);
        }
      }
    }
    return chain.stream()
        .filter(each -> each.vitals.listensToEvents())
        .map(SupervisedMember::name)
        .collect(Collectors.toSet());
  }
}
