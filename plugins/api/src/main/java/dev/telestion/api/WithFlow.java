package dev.telestion.api;

import dev.telestion.api.internal.AddressOutlet;
import dev.telestion.api.internal.BusInlet;
import dev.telestion.api.internal.VerticleScope;
import dev.telestion.bus.SourceKind;
import io.vertx.core.Handler;
import io.vertx.core.Verticle;
import java.util.Collection;
import java.util.List;

/**
 * Back pressure across event-bus addresses, for streams that can outrun their consumers.
 *
 * <p>Outlets and inlets mix freely with plain {@code publish} and {@code consumer} on one address.
 * An outlet is full while any consumer in this process, plain or not, is about 1 MiB behind. A
 * consumer that is 16 MiB behind loses further messages, and so does the one that is furthest
 * behind when memory is short. They are counted and logged.
 */
public interface WithFlow extends Verticle {
  /**
   * An outlet for a live source. A consumer that has held it back for five seconds no longer does
   * while others are waiting, until it has caught up: a dead or slow uplink must not stop the
   * recorder.
   */
  default Outlet outlet(String address) {
    return new AddressOutlet(VerticleScope.of(this), address, SourceKind.LIVE);
  }

  /** An outlet for a source that can wait, such as a file. Every consumer holds it back. */
  default Outlet patientOutlet(String address) {
    return new AddressOutlet(VerticleScope.of(this), address, SourceKind.PATIENT);
  }

  /**
   * Handles what is sent or published to the addresses, in one queue and so in order. Under the
   * launcher, what arrives while the service restarts waits for its next inlet on those addresses.
   */
  default Inlet inlet(Collection<String> addresses, Handler<Frame> handler) {
    return BusInlet.open(
        VerticleScope.of(this), addresses, message -> handler.handle(new Frame(message)));
  }

  default Inlet inlet(String address, Handler<Frame> handler) {
    return inlet(List.of(address), handler);
  }
}
