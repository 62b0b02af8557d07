package dev.telestion.bus.wire;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.DropCounter;
import dev.telestion.bus.Mailbox;
import io.vertx.core.eventbus.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The launcher's end of one lane. It has an inlet's mailbox, or one mailbox for each address of a
 * verticle's plain consumers, whose messages it merges in the order of their arrival. Messages stay
 * there until the process is ready for them, and the lane remembers those that it has sent until
 * the process confirms them. So at an orderly end it can put back what was not handled, and after a
 * crash it knows what may be lost.
 */
final class Lane {
  /** However quick the consumer is, no more than this is on its way to it. */
  private static final long HEAVIEST_WINDOW = 1 << 20;

  private record Sent(BusMessage message, Mailbox from, long nanos) {
    long weight() {
      return Backlog.sizeOf(message.length()) + message.extraWeight();
    }
  }

  private final int number;
  private final Wire wire;
  private final Requests requests;
  private final DropCounter drops;

  // Guarded by this.
  private final Set<Mailbox> mailboxes = new HashSet<>();
  private final List<Mailbox> withMessages = new ArrayList<>();
  private final Deque<Sent> unconfirmed = new ArrayDeque<>();
  private final Backlog underWay = new Backlog(() -> {});
  private final SendWindow window = new SendWindow();
  private int consumers = 1;

  /** Messages that were published after this time, in microseconds since 1970, stay. */
  private long cutOff;

  Lane(int number, long cutOff, Wire wire, Requests requests, DropCounter drops) {
    this.number = number;
    this.cutOff = cutOff;
    this.wire = wire;
    this.requests = requests;
    this.drops = drops;
  }

  /** Forwards the mailbox's messages from now on, to so many consumers. */
  synchronized void add(Mailbox mailbox, int count) {
    consumers = Math.max(consumers, count);
    mailboxes.add(mailbox);
    mailbox.queue().onArrival(() -> arrived(mailbox));
    arrived(mailbox);
  }

  synchronized void remove(Mailbox mailbox) {
    mailboxes.remove(mailbox);
    withMessages.remove(mailbox);
  }

  synchronized List<Mailbox> mailboxes() {
    return List.copyOf(mailboxes);
  }

  synchronized boolean isEmpty() {
    return mailboxes.isEmpty();
  }

  synchronized void forwardUntil(long micros) {
    cutOff = micros;
  }

  synchronized void confirm(int count) {
    Sent oldest = unconfirmed.peek();
    long weight = 0;
    for (int i = 0; i < count && !unconfirmed.isEmpty(); i++) {
      Sent sent = unconfirmed.remove();
      weight += sent.weight();
      sent.from().noteTaken(1);
      sent.from().noteUnderWay(-1);
    }
    underWay.remove(0, weight);
    if (oldest != null) {
      window.confirmed(count, oldest.nanos(), System.nanoTime(), nextDue() != null);
    }
    forward();
  }

  /** Sends all that waits, whatever the window. */
  synchronized void flush() {
    forward(Integer.MAX_VALUE, Long.MAX_VALUE, System.nanoTime());
  }

  /** Whether nothing that is due waits or is on its way. */
  synchronized boolean isIdle() {
    return unconfirmed.isEmpty() && nextDue() == null;
  }

  /**
   * Sends no more, and returns how many messages were unconfirmed.
   *
   * @param putBack whether those are known not to have been handled, and so wait again
   */
  synchronized int end(boolean putBack) {
    int count = unconfirmed.size();
    cutOff = Long.MIN_VALUE;
    for (Sent sent; (sent = unconfirmed.pollLast()) != null; ) {
      underWay.remove(0, sent.weight());
      sent.from().noteUnderWay(-1);
      if (putBack) {
        sent.from().queue().putBack(sent.message());
      }
    }
    return count;
  }

  private synchronized void arrived(Mailbox mailbox) {
    if (!withMessages.contains(mailbox) && mailboxes.contains(mailbox)) {
      withMessages.add(mailbox);
    }
    forward();
  }

  private boolean isDue(BusMessage message) {
    return message.micros() <= cutOff;
  }

  /** The mailbox whose first message has waited longest. */
  private @Nullable Mailbox nextDue() {
    Mailbox first = null;
    long order = Long.MAX_VALUE;
    for (int i = withMessages.size() - 1; i >= 0; i--) {
      BusMessage head = withMessages.get(i).queue().peek();
      if (head == null) {
        withMessages.remove(i);
      } else if (head.order() < order && isDue(head)) {
        first = withMessages.get(i);
        order = head.order();
      }
    }
    return first;
  }

  private void forward() {
    long now = System.nanoTime();
    // Consumers that work side by side each need a message.
    forward(Math.max(consumers, window.widthAt(now, unconfirmed.isEmpty())), HEAVIEST_WINDOW, now);
  }

  private void forward(int width, long heaviest, long now) {
    for (Mailbox from;
        unconfirmed.size() < width
            && underWay.weight() < heaviest
            && (from = nextDue()) != null; ) {
      BusMessage message = from.queue().pollIf(this::isDue);
      if (message != null) {
        send(new Sent(message, from, now));
      }
    }
  }

  private void send(Sent sent) {
    BusMessage message = sent.message();
    Message<?> origin = message.origin();
    if (!WireValues.isBody(message.body())) {
      drops.dropped(1, "a body at " + message.address() + " " + Requests.OWN_CODEC);
      if (origin != null) {
        origin.fail(400, "The body " + Requests.OWN_CODEC);
      }
      return;
    }
    unconfirmed.add(sent);
    sent.from().noteUnderWay(1);
    underWay.add(0, sent.weight());
    wire.deliver(
        new WireMessage.Deliver(
            number,
            origin == null
                ? WireValues.published(message)
                : requests.wrap(origin, message.body(), message.micros())));
  }
}
