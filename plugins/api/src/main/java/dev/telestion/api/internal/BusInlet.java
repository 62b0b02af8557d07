package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import java.util.Collection;

/** A verticle's hold on a mailbox. */
public record BusInlet(Mailboxes.Run run, Mailbox mailbox) implements QueueReader.Source {
  public static Inlet open(
      VerticleScope scope, Collection<String> addresses, Handler<BusMessage> handler) {
    Mailboxes.Run run = scope.mailboxes();
    Mailbox mailbox = run.open(addresses);
    Handler<BusMessage> settling =
        message -> {
          mailbox.noteTaken(1);
          try {
            handler.handle(message);
          } finally {
            message.settle();
          }
        };
    return new QueueReader<>(scope, mailbox.queue(), settling, new BusInlet(run, mailbox));
  }

  @Override
  public boolean isOurs() {
    return !run.hasEnded();
  }

  @Override
  public Future<?> detach() {
    return run.detach(mailbox);
  }

  @Override
  public void release() {
    run.release(mailbox);
  }
}
