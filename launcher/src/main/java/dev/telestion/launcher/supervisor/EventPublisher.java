package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Tells the observers. */
record EventPublisher(Scheduler scheduler, List<SupervisorListener> observers) {
  void info(@Nullable SupervisedMember slot, String text) {
    tell(Level.INFO, slot, text, null);
  }

  void error(@Nullable SupervisedMember slot, String text, @Nullable Throwable cause) {
    tell(Level.ERROR, slot, text, cause);
  }

  void changed(StationStatus status) {
    observers.forEach(observer -> observer.changed(status));
  }

  void adopted(Plan plan) {
    observers.forEach(observer -> observer.adopted(plan));
  }

  private void tell(
      Level level, @Nullable SupervisedMember slot, String text, @Nullable Throwable cause) {
    SupervisorEvent event =
        new SupervisorEvent(scheduler.now(), level, slot == null ? null : slot.name(), text, cause);
    observers.forEach(observer -> observer.happened(event));
  }
}
