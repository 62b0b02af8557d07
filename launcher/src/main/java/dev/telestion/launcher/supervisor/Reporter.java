package dev.telestion.launcher.supervisor;

import dev.telestion.descriptors.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Tells the observers. */
record Reporter(Scheduler scheduler, List<Observer> observers) {
  void info(@Nullable Slot slot, String text) {
    tell(Level.INFO, slot, text, null);
  }

  void error(@Nullable Slot slot, String text, @Nullable Throwable cause) {
    tell(Level.ERROR, slot, text, cause);
  }

  void changed(StationStatus status) {
    observers.forEach(observer -> observer.changed(status));
  }

  void adopted(Plan plan) {
    observers.forEach(observer -> observer.adopted(plan));
  }

  private void tell(Level level, @Nullable Slot slot, String text, @Nullable Throwable cause) {
    Event event = new Event(scheduler.now(), level, slot == null ? null : slot.name(), text, cause);
    observers.forEach(observer -> observer.happened(event));
  }
}
