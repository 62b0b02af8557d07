package dev.telestion.api.internal;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Outlet;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;

/** Publishes for one verticle to one address, and tells it when to pause. */
public final class AddressOutlet implements Outlet {
  public enum Source {
    /** Pauses for a stalled consumer only if no other is waiting for frames. */
    LIVE,
    /** Pauses for every consumer. */
    PATIENT
  }

  // No event says that a consumer has stalled or that a plain one is gone, so the outlet polls too.

  private static final int RECHECK_MILLIS = 250;

  private final VerticleScope scope;
  private final AddressDispatcher dispatcher;
  private final Source source;
  private final Runnable waiter;

  // Confined to the context.
  private final Queue<Runnable> actions = new ArrayDeque<>();
  private boolean timerRuns;

  public AddressOutlet(VerticleScope scope, String address, Source source) {
    this.scope = scope;
    this.dispatcher = AddressDispatcher.of(scope.context().owner(), address);
    this.source = source;
    this.waiter = () -> scope.run(this::check);
  }

  @Override
  public void publish(Object body) {
    publish(body, Map.of());
  }

  @Override
  public void publish(Object body, Map<String, String> headers) {
    if (!dispatcher.publish(requireNonNull(Payload.forEventBus(body)), headers)) {
      scope.dropped(1, "a consumer of " + dispatcher.address() + " is too far behind");
    }
  }

  @Override
  public boolean isFull() {
    boolean anyStalled = false;
    boolean anyWaiting = false;
    for (Backlog backlog : dispatcher.backlogs()) {
      if (!backlog.isFull()) {
        anyWaiting = true;
      } else if (source == Source.PATIENT || !backlog.isStalled()) {
        return true;
      } else {
        anyStalled = true;
      }
    }
    return anyStalled && !anyWaiting;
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
    // The waiter is added before the check, so that room which appears in between is noticed.
    dispatcher.addWaiter(waiter);
    if (scope.isClosed()) {
      actions.clear();
    } else if (!isFull()) {
      for (int waiting = actions.size(); waiting > 0; waiting--) {
        scope.context().dispatch(actions.remove());
      }
    }
    if (actions.isEmpty()) {
      dispatcher.removeWaiter(waiter);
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
