package dev.telestion.bus;

import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A bounded queue that any thread fills, and that one reader after another empties. */
public final class MessageQueue<T> {
  private final Queue<T> messages = new ConcurrentLinkedQueue<>();
  private final Deque<T> returned = new ConcurrentLinkedDeque<>();
  private final ToIntFunction<T> size;
  private final Backlog backlog;
  private volatile Runnable onArrival = () -> {};

  public MessageQueue(ToIntFunction<T> size, Runnable onReady) {
    this.size = size;
    this.backlog = new Backlog(onReady);
  }

  /** The action runs on the thread that offers a message, and must be quick. */
  public void onArrival(Runnable action) {
    onArrival = action;
  }

  public boolean offer(T message) {
    if (!backlog.tryAdd(weightOf(message))) {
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
      backlog.remove(weightOf(message));
    }
    return message;
  }

  /** Puts a message that was taken but not handled in front of all others. */
  public void putBack(T message) {
    backlog.add(weightOf(message));
    returned.push(message);
  }

  /** Takes time in proportion to the result. */
  public int count() {
    return returned.size() + messages.size();
  }

  /** Returns how many it removed. */
  public int removeIf(Predicate<T> unwanted) {
    int removed = 0;
    for (Queue<T> part : List.of(returned, messages)) {
      for (Iterator<T> all = part.iterator(); all.hasNext(); ) {
        T message = all.next();
        if (unwanted.test(message)) {
          all.remove();
          backlog.remove(weightOf(message));
          removed++;
        }
      }
    }
    return removed;
  }

  Backlog backlog() {
    return backlog;
  }

  private int weightOf(T message) {
    return Backlog.weightOf(size.applyAsInt(message));
  }
}
