package dev.telestion.bus.wire;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.MessageQueue;
import dev.telestion.bus.SourceKind;
import dev.telestion.common.Threads;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The launcher's end of a process's place on the event bus. */
public final class LauncherPort {
  /** How much may be on its way to the process's handlers, and so be lost if it dies. */
  private static final long WINDOW = 1 << 20;

  private final Wire wire;
  private final Mailboxes.Run run;
  private final Mailbox mailbox;
  private final Requests requests;
  private final AddressDispatchers dispatchers;
  private final Set<String> full = ConcurrentHashMap.newKeySet();
  private @Nullable AddressDispatcher lastUsed;
  private String lastAddress = "";

  // Guarded by this.
  private final Set<String> listened = new HashSet<>();
  private final Queue<Integer> unhandled = new ArrayDeque<>();
  private long unhandledWeight;
  private long handled;
  private boolean settled;
  private boolean closed;

  public LauncherPort(Vertx vertx, Wire wire, Mailboxes.Run run) {
    this.wire = wire;
    this.run = run;
    this.mailbox = run.openRelay();
    this.requests = new Requests(vertx.eventBus(), wire);
    this.dispatchers = AddressDispatchers.of(vertx);
    mailbox.queue().onArrival(() -> forward(WINDOW));
  }

  /** Deals with what concerns the bus. For the thread that reads the wire. */
  public void receive(Envelope envelope) {
    switch (envelope.type()) {
      case PUBLISH -> publish(envelope, SourceKind.LIVE);
      case PUBLISH_PATIENTLY -> publish(envelope, SourceKind.PATIENT);
      case LISTEN -> listen(envelope.address());
      case UNLISTEN -> unlisten(envelope.address());
      case HANDLED -> confirm(envelope.number());
      default -> requests.deliver(envelope);
    }
  }

  /** What the last run listened to and this one does not is dropped after a while. */
  public void started() {
    run.afterClaimTime(() -> Threads.start("wire-settle", this::settle));
  }

  /** Hands over what has arrived so far. The rest waits for the next run. */
  public synchronized void finishForwarding() {
    forward(Long.MAX_VALUE);
    closed = true;
  }

  public synchronized void stopForwarding() {
    closed = true;
  }

  /** The process is gone. */
  public void close() {
    int lost;
    synchronized (this) {
      closed = true;
      lost = unhandled.size();
    }
    run.dropped(lost, "its process ended before it had confirmed them");
    requests.failAll("The service's process has ended");
    run.stop();
    run.release(mailbox);
  }

  private void publish(Envelope envelope, SourceKind source) {
    if (envelope.kind() == BodyKind.NULL) {
      requests.deliver(envelope);
      return;
    }
    AddressDispatcher dispatcher =
        lastUsed != null && envelope.address().equals(lastAddress)
            ? lastUsed
            : dispatchers.get(envelope.address());
    lastUsed = dispatcher;
    lastAddress = envelope.address();
    dispatcher.publish(envelope.toMessage(), source, run);
    // This thread must not wait: it also reads the confirmations that make room.
    if (dispatcher.isFull(source) && full.add(envelope.address())) {
      wire.send(Envelope.of(Envelope.Type.FULL, envelope.address(), 0));
      Threads.start(
          "wire-room",
          () -> {
            dispatcher.awaitRoom(source, () -> !run.isStopping());
            wire.send(Envelope.of(Envelope.Type.ROOM, envelope.address(), 0));
            full.remove(envelope.address());
          });
    }
  }

  private void listen(String address) {
    synchronized (this) {
      listened.add(address);
    }
    mailbox.listenTo(address);
    forward(WINDOW);
  }

  private void unlisten(String address) {
    // A service that stops loses its consumers, but its next run is to get their messages.
    if (!run.isStopping()) {
      mailbox.stopListeningTo(address);
      synchronized (this) {
        forward(Long.MAX_VALUE);
        listened.remove(address);
      }
    }
  }

  private synchronized void settle() {
    if (closed) {
      return;
    }
    mailbox.keepOnly(listened, "when the service no longer asked for it");
    settled = true;
    forward(WINDOW);
  }

  private synchronized void confirm(long count) {
    for (; handled < count && !unhandled.isEmpty(); handled++) {
      unhandledWeight -= unhandled.remove();
    }
    forward(WINDOW);
  }

  private synchronized void forward(long window) {
    MessageQueue<BusMessage> queue = mailbox.queue();
    // In order: a message from before a restart waits until the new run listens to its address.
    for (BusMessage next = queue.peek();
        next != null
            && !closed
            && unhandledWeight < window
            && (settled || listened.contains(next.address()));
        next = queue.peek()) {
      Envelope envelope = wrap(requireNonNull(queue.poll()));
      if (envelope != null) {
        unhandled.add(envelope.weight());
        unhandledWeight += envelope.weight();
        wire.send(envelope);
      }
    }
  }

  private @Nullable Envelope wrap(BusMessage message) {
    Message<?> origin = message.origin();
    BodyKind kind = BodyKind.of(origin == null ? message.body() : origin.body());
    if (kind == null) {
      run.dropped(
          1,
          "a body at "
              + message.address()
              + " has a codec of its own, and cannot enter another process");
      if (origin != null) {
        origin.fail(400, "The body has a codec of its own, and cannot enter another process");
      }
      return null;
    }
    return origin == null
        ? Envelope.of(Envelope.Type.PUBLISH, message, kind)
        : requests.wrap(
            origin.isSend() ? Envelope.Type.SEND : Envelope.Type.PUBLISH,
            origin,
            origin.body(),
            kind,
            message.micros());
  }
}
