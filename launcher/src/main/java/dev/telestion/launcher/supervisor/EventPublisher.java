package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Tells the listeners. */
record EventPublisher(Scheduler scheduler, List<SupervisorListener> listeners) {
  void info(@Nullable SupervisedMember supervised, String text) {
    tell(Level.INFO, supervised, text, null);
  }

  void warn(@Nullable SupervisedMember supervised, String text) {
    tell(Level.WARN, supervised, text, null);
  }

  void error(@Nullable SupervisedMember supervised, String text, @Nullable Throwable cause) {
    tell(Level.ERROR, supervised, text, cause);
  }

  void changed(StationStatus status) {
    listeners.forEach(listener -> listener.changed(status));
  }

  void adopted(Plan plan) {
    listeners.forEach(listener -> listener.adopted(plan));
  }

  private void tell(
      Level level, @Nullable SupervisedMember supervised, String text, @Nullable Throwable cause) {
    SupervisorEvent event =
        new SupervisorEvent(
            scheduler.now(), level, supervised == null ? null : supervised.name(), text, cause);
    listeners.forEach(listener -> listener.happened(event));
  }
}
