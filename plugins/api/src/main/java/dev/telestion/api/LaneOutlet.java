package dev.telestion.api;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;

/** A verticle's end of a lane. */
final class LaneOutlet implements Outlet {
  // A consumer that stalls, or a plain one that goes away, tells nobody.
  private static final int RECHECK_MILLIS = 250;

  private final Scope scope;
  private final Lane lane;
  private final boolean patient;
  private final Runnable waiter;

  // Confined to the context.
  private final Queue<Runnable> actions = new ArrayDeque<>();
  private boolean timerRuns;

  LaneOutlet(Scope scope, String address, boolean patient) {
    this.scope = scope;
    this.lane = Lane.of(scope.context().owner(), address);
    this.patient = patient;
    this.waiter = () -> scope.run(this::check);
  }

  @Override
  public void publish(Object body) {
    publish(body, Map.of());
  }

  @Override
  public void publish(Object body, Map<String, String> headers) {
    if (!lane.publish(requireNonNull(Payload.forEventBus(body)), headers)) {
      scope.dropped(1, "a consumer of " + lane.address() + " is too far behind");
    }
  }

  @Override
  public boolean isFull() {
    return lane.isFull(patient);
  }

  @Override
  public void whenReady(Runnable action) {
    scope.run(
        () -> {
          actions.add(action);
          check();
        });
  }

  private void check() {
    lane.addWaiter(waiter); // First, or room that appears right after the look would go unseen.
    if (scope.isClosed()) {
      actions.clear();
    } else if (!isFull()) {
      for (int waiting = actions.size(); waiting > 0; waiting--) {
        scope.context().dispatch(actions.remove());
      }
    }
    if (actions.isEmpty()) {
      lane.removeWaiter(waiter);
    } else if (!timerRuns) {
      timerRuns = true;
      scope.after(
          RECHECK_MILLIS,
          timer -> {
            timerRuns = false;
            check();
          });
    }
  }
}
