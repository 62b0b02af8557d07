package dev.telestion.bus.wire;

import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.BusRelay;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.SourceKind;
import dev.telestion.bus.wire.WireMessage.Carried;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connects the outlets and inlets in a member's own JVM to the launcher. Each inlet has a lane of
 * its own, whose mailbox in the launcher is the very one that it would have there. So an inlet that
 * pauses holds up no other, and a reload can move a member between processes without a loss.
 */
public final class InletRelay implements BusRelay {
  private final MemberPort port;
  private final Vertx vertx;
  private final AddressDispatchers dispatchers;
  private final Map<Integer, FedInlet> inlets = new ConcurrentHashMap<>();
  private final AtomicInteger lastLane = new AtomicInteger();
  private final Set<String> full = ConcurrentHashMap.newKeySet();

  /** Before the service is deployed. */
  public InletRelay(Vertx vertx, MemberPort port) {
    this.port = port;
    this.vertx = vertx;
    this.dispatchers = AddressDispatchers.of(vertx);
    dispatchers.relayThrough(this);
    port.wire.onRoom(dispatchers::wakeAll);
  }

  /** Passes what is not about outlets and inlets on to the port. */
  public void receive(WireMessage message) {
    if (message instanceof WireMessage.Deliver delivery && delivery.lane() < 0) {
      withInlet(delivery.lane(), inlet -> inlet.take(delivery.message()));
    } else if (message instanceof WireMessage.Drained drained) {
      withInlet(drained.lane(), inlet -> inlet.drained.tryComplete());
    } else if (message instanceof WireMessage.Pressure pressure) {
      boolean unused =
          pressure.isFull() ? full.add(pressure.address()) : full.remove(pressure.address());
      dispatchers.wakeAll();
    } else {
      port.receive(message);
    }
  }

  @Override
  public boolean carries(@Nullable Object body) {
    return WireValues.isBody(body);
  }

  @Override
  public void publish(BusMessage message, SourceKind source) {
    port.post(message.body(), WireValues.published(message), source == SourceKind.PATIENT);
  }

  @Override
  public boolean isFull(String address) {
    return port.wire.isFull() || full.contains(address);
  }

  @Override
  public Feeder feed(Mailbox mailbox, Collection<String> addresses) {
    // Bodies with a codec of their own stay in this process, and come by these subscriptions.
    port.lanes.unannounced(() -> addresses.forEach(address -> mailbox.listenTo(address, 1)));
    FedInlet inlet = new FedInlet(lastLane.decrementAndGet(), mailbox);
    inlets.put(inlet.lane, inlet);
    port.wire.send(new WireMessage.OpenInlet(inlet.lane, List.copyOf(addresses)));
    return inlet;
  }

  private void withInlet(int lane, Consumer<FedInlet> action) {
    FedInlet inlet = inlets.get(lane);
    if (inlet != null) {
      action.accept(inlet);
    }
  }

  private final class FedInlet implements Feeder {
    final int lane;
    final Promise<Void> drained = Promise.promise();
    private final Mailbox mailbox;
    private final AtomicInteger unreported = new AtomicInteger();
    private final Runnable receipt = this::handled;

    FedInlet(int lane, Mailbox mailbox) {
      this.lane = lane;
      this.mailbox = mailbox;
    }

    void take(Carried message) {
      mailbox.offer(
          BusMessage.of(
              message.address(), message.body(), message.headers(), message.micros(), receipt));
    }

    /** One report follows all that the inlet handles in a turn. */
    private void handled() {
      if (unreported.getAndIncrement() == 0) {
        vertx.runOnContext(unused -> report());
      }
    }

    private synchronized void report() {
      int count = unreported.getAndSet(0);
      if (count > 0) {
        port.wire.send(new WireMessage.Handled(lane, count));
      }
    }

    @Override
    public Future<Void> drain() {
      port.wire.send(new WireMessage.Drain(lane));
      return drained.future();
    }

    @Override
    public void release() {
      inlets.remove(lane);
      report();
      port.wire.send(new WireMessage.CloseInlet(lane));
    }
  }
}
