package dev.telestion.launcher.supervisor;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;

/** The supervisor's one thread, and its clock. */
public interface Scheduler extends Executor {
  interface Timer {
    void cancel();
  }

  /** For reports only: a laptop in the field may set its clock at any time. */
  Instant now();

  /** The time since some moment, on a clock that never steps. */
  Duration elapsed();

  Timer after(Duration delay, Runnable task);
}
