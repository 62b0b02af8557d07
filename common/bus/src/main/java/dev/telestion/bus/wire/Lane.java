package dev.telestion.bus.wire;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.wire.WireMessage.Carried;
import io.vertx.core.eventbus.Message;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;

/**
 * The launcher's end of one lane. Messages stay in its mailbox until the process is ready for them,
 * and the lane remembers those that it has sent until the process confirms them. So at an orderly
 * end it can put back what was not handled, and after a crash it knows what may be lost.
 */
final class Lane {
  /** However quick the consumer is, no more than this is on its way to it. */
  private static final long HEAVIEST_WINDOW = 1 << 20;

  private record Sent(BusMessage message, long nanos) {
    long weight() {
      return Backlog.sizeOf(message.length()) + message.extraWeight();
    }
  }

  final Mailbox mailbox;
  final boolean isInlet;
  private final int number;
  private final Wire wire;
  private final Requests requests;
  private final Mailboxes.Run run;

  // Guarded by this.
  private final Deque<Sent> unconfirmed = new ArrayDeque<>();
  private final Backlog underWay = new Backlog(() -> {});
  private final SendWindow window = new SendWindow();

  /** The addresses of the last run that this one has not asked for yet. Their messages wait. */
  private final Set<String> inherited;

  private int consumers = 1;

  /** Messages that were published after this time, in microseconds since 1970, stay. */
  private long cutOff = Long.MAX_VALUE;

  Lane(
      int number,
      Mailbox mailbox,
      boolean isInlet,
      Wire wire,
      Requests requests,
      Mailboxes.Run run) {
    this.number = number;
    this.mailbox = mailbox;
    this.isInlet = isInlet;
    this.wire = wire;
    this.requests = requests;
    this.run = run;
    this.inherited = new HashSet<>(isInlet ? Set.of() : mailbox.addresses());
  }

  /** Sends what was published until that time, as the window allows. */
  synchronized void forwardUntil(long micros) {
    cutOff = micros;
    mailbox.queue().onArrival(this::forward);
    forward();
  }

  void listen(String address, int count) {
    mailbox.listenTo(address, count);
    synchronized (this) {
      inherited.remove(address);
      consumers = Math.max(consumers, count);
      forward();
    }
  }

  /** Drops what waits for the addresses that this run has not asked for. */
  synchronized void dropInherited() {
    if (!inherited.isEmpty()) {
      mailbox.drop(inherited::contains, Mailboxes.NOT_ASKED_FOR);
      inherited.clear();
      forward();
    }
  }

  synchronized void confirm(int count) {
    Sent oldest = unconfirmed.peek();
    long weight = 0;
    for (int i = 0; i < count && !unconfirmed.isEmpty(); i++) {
      weight += unconfirmed.remove().weight();
    }
    underWay.remove(0, weight);
    if (oldest != null) {
      window.confirmed(count, oldest.nanos(), System.nanoTime(), mailbox.queue().peek() != null);
    }
    forward();
  }

  /** Sends all that waits, whatever the window. */
  synchronized void flush() {
    forward(Integer.MAX_VALUE, Long.MAX_VALUE);
  }

  /** Whether nothing that is due waits or is on its way. */
  synchronized boolean isIdle() {
    BusMessage next = mailbox.queue().peek();
    return unconfirmed.isEmpty() && (next == null || !isDue(next));
  }

  /** The process has handled none of the unconfirmed messages, so they wait again. */
  synchronized void putBackUnconfirmed() {
    cutOff = Long.MIN_VALUE;
    unconfirmed
        .descendingIterator()
        .forEachRemaining(sent -> mailbox.queue().putBack(sent.message()));
    forgetUnconfirmed();
  }

  /** Returns how many there were. */
  synchronized int forgetUnconfirmed() {
    int count = unconfirmed.size();
    cutOff = Long.MIN_VALUE;
    unconfirmed.clear();
    underWay.remove(0, underWay.weight());
    return count;
  }

  private boolean isDue(BusMessage message) {
    return message.micros() <= cutOff
        && (inherited.isEmpty() || !inherited.contains(message.address()));
  }

  private synchronized void forward() {
    // Consumers that work side by side each need a message.
    forward(
        Math.max(consumers, window.widthAt(System.nanoTime(), unconfirmed.isEmpty())),
        HEAVIEST_WINDOW);
  }

  private void forward(int width, long heaviest) {
    while (unconfirmed.size() < width && underWay.weight() < heaviest) {
      BusMessage message = mailbox.queue().pollIf(this::isDue);
      if (message == null) {
        return;
      }
      Message<?> origin = message.origin();
      String obstacle = requests.obstacleTo(message.body());
      if (obstacle != null) {
        run.dropped(1, "a body at " + message.address() + " " + obstacle);
        if (origin != null) {
          origin.fail(400, "The body " + obstacle);
        }
        continue;
      }
      Carried carried =
          origin != null
              ? requests.wrap(origin, message.body(), message.micros())
              : new Carried(
                  message.address(),
                  WireValues.freeze(message.body()),
                  message.headers(),
                  message.micros(),
                  /* isSend= */ false,
                  0);
      Sent sent = new Sent(message, System.nanoTime());
      unconfirmed.add(sent);
      underWay.add(0, sent.weight());
      wire.send(new WireMessage.Deliver(number, carried));
    }
  }
}
