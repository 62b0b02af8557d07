package dev.telestion.api.internal;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Outlet;
import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.SourceKind;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** Publishes for one verticle to one address, and tells it when to pause. */
public final class AddressOutlet implements Outlet {

  private final VerticleScope scope;
  private final AddressDispatcher dispatcher;
  private final SourceKind source;
  private final Runnable waiter;

  // Confined to the context.
  private final Queue<Runnable> actions = new ArrayDeque<>();
  private boolean timerRuns;

  public AddressOutlet(VerticleScope scope, String address, SourceKind source) {
    this.scope = scope;
    this.dispatcher = AddressDispatchers.of(scope.context().owner()).get(address);
    this.source = source;
    this.waiter = () -> scope.run(this::check);
  }

  @Override
  public void publish(Object body) {
    publish(body, Map.of());
  }

  @Override
  public void publish(Object body, Map<String, String> headers) {
    dispatcher.publish(
        BusMessage.of(
            dispatcher.address(),
            requireNonNull(RecordJson.unwrap(body)),
            headers.isEmpty() ? List.of() : BusMessage.copyOf(headers.entrySet())),
        source,
        scope);
  }

  @Override
  public boolean isFull() {
    return dispatcher.isFull(source);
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
          AddressDispatcher.RECHECK_MILLIS,
          timer -> {
            timerRuns = false;
            check();
          });
    }
  }
}
