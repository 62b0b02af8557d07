package dev.telestion.launcher.supervisor;

import dev.telestion.resolver.plan.Plan;

/** Follows a supervisor. Called on its thread, so it must not block. */
public interface SupervisorListener {
  default void changed(StationStatus status) {}

  default void happened(SupervisorEvent event) {}

  default void occurred(StationEvent event) {}

  /** A problem that has been told already has now lasted long enough for an alert. */
  default void lasted(StationEvent event) {}

  /** The plan is in force: the first, or one of a reload, a rollback or a fall-back. */
  default void adopted(Plan plan) {}
}
