package dev.telestion.bus;

import io.vertx.core.Future;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** In a member's own JVM, connects the outlets and inlets to the launcher's bus. */
public interface BusRelay {
  /** Whether such a body can leave the process. */
  boolean carries(@Nullable Object body);

  /** A message that cannot leave is counted. */
  void publish(BusMessage message, SourceKind source);

  boolean isFull(String address);

  /** Subscribes the mailbox here, and has the launcher keep a queue for it that feeds it. */
  Feeder feed(Mailbox mailbox, Collection<String> addresses);

  /** The launcher's queue for one inlet. */
  interface Feeder {
    /** Ends its subscriptions, and completes once all that it held has arrived. */
    Future<Void> drain();

    /** What the inlet has not handled stays with the launcher. */
    void release();
  }
}
