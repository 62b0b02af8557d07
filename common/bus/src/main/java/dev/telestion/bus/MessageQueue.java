package dev.telestion.bus;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue that any thread fills, and that one reader after another empties. When memory is
 * short, the {@link MemoryBudget} takes messages from its head, on any thread. So a message that a
 * reader has peeked at may be gone when it polls.
 */
public final class MessageQueue<T extends Weighed> {
  private final Queue<T> messages = new ConcurrentLinkedQueue<>();
  private final Deque<T> returned = new ConcurrentLinkedDeque<>();
  private final Backlog backlog;
  private final Consumer<T> onShed;
  private volatile Runnable onArrival = () -> {};

  /**
   * Makes one within this JVM's budget.
   *
   * @param onShed counts a message that the budget has taken. It must wait for no lock that is held
   *     while a message is offered.
   */
  public MessageQueue(Runnable onReady, Consumer<T> onShed) {
    this(MemoryBudget.OF_THIS_JVM, onReady, onShed);
  }

  MessageQueue(MemoryBudget budget, Runnable onReady, Consumer<T> onShed) {
    this.backlog = new Backlog(budget, onReady, this::shed);
    this.onShed = onShed;
  }

  /** The action runs on the thread that offers a message, and must be quick. */
  public void onArrival(Runnable action) {
    onArrival = action;
  }

  public boolean offer(T message) {
    if (!backlog.tryAdd(Backlog.sizeOf(message.length()), message.extraWeight())) {
      return false;
    }
    messages.add(message);
    onArrival.run();
    return true;
  }

  public @Nullable T peek() {
    return returned.isEmpty() ? messages.peek() : returned.peek();
  }

  public @Nullable T poll() {
    T message = returned.isEmpty() ? messages.poll() : returned.poll();
    if (message != null) {
      forget(message);
    }
    return message;
  }

  /** The next message, unless it has to go on waiting. */
  public @Nullable T pollIf(Predicate<T> due) {
    T next = peek();
    T message = next != null && due.test(next) ? poll() : null;
    if (message != null && !due.test(message)) {
      putBack(message);
      return null;
    }
    return message;
  }

  /** Puts a message that was taken but not handled in front of all others. */
  public void putBack(T message) {
    backlog.add(Backlog.sizeOf(message.length()), message.extraWeight());
    returned.push(message);
  }

  /** Takes time in proportion to the result. */
  public int count() {
    return returned.size() + messages.size();
  }

  /** Takes out the messages that match, in order. No reader may poll meanwhile. */
  public List<T> takeAll(Predicate<T> matches) {
    List<T> taken = new ArrayList<>();
    Deque<T> kept = new ArrayDeque<>();
    int left = count();
    for (T message; left-- > 0 && (message = poll()) != null; ) {
      (matches.test(message) ? taken : kept).add(message);
    }
    kept.descendingIterator().forEachRemaining(this::putBack);
    return taken;
  }

  public Backlog backlog() {
    return backlog;
  }

  private long shed(long atLeast) {
    long freed = 0;
    for (T message; freed < atLeast && (message = poll()) != null; ) {
      freed += Backlog.sizeOf(message.length()) + message.extraWeight();
      onShed.accept(message);
    }
    return freed;
  }

  private void forget(T message) {
    backlog.remove(Backlog.sizeOf(message.length()), message.extraWeight());
  }
}
