package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import java.util.Collection;
import java.util.List;

/** A verticle's hold on a mailbox. */
public record BusInlet(Mailboxes.Run run, Mailbox mailbox) implements QueueReader.Source {
  public static Inlet open(
      VerticleScope scope, Collection<String> addresses, Handler<BusMessage> handler) {
    Mailboxes.Run run = scope.mailboxes();
    Mailbox mailbox = run.open(addresses);
    return new QueueReader<>(scope, mailbox.queue(), handler, new BusInlet(run, mailbox));
  }

  @Override
  public boolean isOurs() {
    return !run.hasEnded();
  }

  // Unregistering discards what the bus has already handed to the context, so it waits a turn.
  @Override
  public Future<?> detach() {
    return mailbox
        .caughtUp()
        .onSuccess(
            turn -> {
              if (!run.isStopping()) {
                List.copyOf(mailbox.addresses()).forEach(mailbox::stopListeningTo);
              }
            });
  }

  @Override
  public void release() {
    run.release(mailbox);
  }
}
