package dev.telestion.launcher.supervisor;

import dev.telestion.descriptors.plan.Plan;

/** Follows a supervisor. Called on its thread, so it must not block. */
public interface Observer {
  default void changed(StationStatus status) {}

  default void happened(Event event) {}

  /** The plan is in force: the first, or one of a reload, a rollback or a fall-back. */
  default void adopted(Plan plan) {}
}
