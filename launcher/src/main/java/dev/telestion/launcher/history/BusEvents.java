package dev.telestion.launcher.history;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Intake;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationEvent;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.SupervisorListener;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the station's events and alerts. Those of the start are held back until the members
 * run, since the one that is to tell somebody is among them.
 */
public final class BusEvents implements SupervisorListener {
  private static final int MOST_HELD = 5000;

  private record Held(String address, StationEvent event) {}

  private final AddressDispatchers dispatchers;
  private final String station;
  private @Nullable List<Held> held = new ArrayList<>();

  public BusEvents(Vertx vertx, String station) {
    this.dispatchers = AddressDispatchers.of(vertx);
    this.station = station;
  }

  @Override
  public void occurred(StationEvent event) {
    publish(Intake.EVENTS, event);
    if (event.isAlert()) {
      lasted(event);
    }
  }

  @Override
  public void lasted(StationEvent event) {
    publish(Intake.ALERTS, event);
  }

  @Override
  public void changed(StationStatus status) {
    // An optional member may still be starting when the station has started.
    if (held != null
        && (status.state() == State.STOPPING
            || (status.state() == State.RUNNING
                && status.services().stream()
                    .noneMatch(
                        service ->
                            service.state() == State.STARTING
                                && service.counters().restarts() == 0)))) {
      release();
    }
  }

  private void release() {
    List<Held> due = requireNonNull(held);
    held = null;
    due.forEach(each -> publish(each.address(), each.event()));
  }

  private void publish(String address, StationEvent event) {
    if (held != null) {
      held.add(new Held(address, event));
      if (held.size() == MOST_HELD) {
        release();
      }
      return;
    }
    AddressDispatcher dispatcher = dispatchers.get(address);
    if (dispatcher.isHeard()) {
      dispatcher.announce(
          BusMessage.of(address, new JsonObject(EventJson.of(event, station)), List.of()),
          event.withheldFrom());
    }
  }
}
