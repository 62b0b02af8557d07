package dev.telestion.launcher.station;

import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorEvent;
import dev.telestion.launcher.supervisor.SupervisorListener;
import java.util.Objects;

/** Writes the supervisor's events to the log. */
final class EventLog implements SupervisorListener {
  @Override
  public void happened(SupervisorEvent event) {
    String service = Objects.requireNonNullElse(event.service(), Log.LAUNCHER);
    Log.get()
        .writeMasked(
            event.level(),
            service,
            Supervisor.class.getName(),
            event.masked(Log.get().redactor()),
            event.cause());
  }
}
