package dev.telestion.launcher.station;

import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.supervisor.Event;
import dev.telestion.launcher.supervisor.Observer;
import dev.telestion.launcher.supervisor.Supervisor;
import java.util.Objects;

/** Writes the supervisor's events to the log. */
final class EventLog implements Observer {
  @Override
  public void happened(Event event) {
    String service = Objects.requireNonNullElse(event.service(), Log.LAUNCHER);
    Log.get()
        .write(event.level(), service, Supervisor.class.getName(), event.text(), event.cause());
  }
}
