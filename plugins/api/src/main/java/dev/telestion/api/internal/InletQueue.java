package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.api.Timing;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToIntFunction;

/** A bounded queue that any thread fills and a verticle's context empties, in batches. */
final class InletQueue<T> implements Inlet {
  // Others on the event loop, and the sources that wait for room, get a turn this often.
  private static final int WEIGHT_PER_TURN = 256 << 10;
  private static final long NANOS_PER_TURN = TimeUnit.MILLISECONDS.toNanos(20);
  // After a batch of this many, looking again in a millisecond costs far less than being woken
  // for every few messages.
  private static final int FLOOD = 16;
  private static final int CLOSE_CHECK_MILLIS = 2000;
  private static final int MOST_CLOSE_CHECKS = 4;

  /** Where messages come from. */
  interface Source {
    /** Called on the context when there is room again, after the backlog was full. */
    void onReady();

    /** Completes once nothing more will be offered. */
    Future<?> detach();
  }

  private final VerticleScope scope;
  private final String name;
  private final ToIntFunction<T> size;
  private final Handler<T> handler;
  private final Source source;
  private final Backlog backlog;
  private final Promise<Void> closed;
  private final String overflow;

  // Guarded by the backlog's lock.
  private ArrayDeque<T> arriving = new ArrayDeque<>();
  private boolean scheduled;
  private boolean sealed;

  // Confined to the context.
  private ArrayDeque<T> batch = new ArrayDeque<>();
  private long handled;
  private volatile boolean paused;
  private final AtomicBoolean closing = new AtomicBoolean();

  InletQueue(
      VerticleScope scope, String name, ToIntFunction<T> size, Handler<T> handler, Source source) {
    this.scope = scope;
    this.name = name;
    this.size = size;
    this.handler = handler;
    this.source = source;
    this.backlog = new Backlog(source::onReady);
    this.closed = scope.context().promise();
    this.overflow = "the queue for " + name + " is full";
    scope.adopt(this);
  }

  Backlog backlog() {
    return backlog;
  }

  boolean offer(T message) {
    boolean taken;
    boolean late;
    boolean wake = false;
    synchronized (backlog) {
      late = sealed;
      taken = !late && backlog.tryAdd(Backlog.weightOf(size.applyAsInt(message)));
      if (taken) {
        arriving.add(message);
        wake = !scheduled && !paused;
        scheduled |= wake;
      }
    }
    if (wake) {
      scope.run(this::deliver);
    } else if (!taken && !late) {
      scope.dropped(1, overflow);
    }
    return taken;
  }

  @Override
  public void pause() {
    paused = true;
  }

  @Override
  public void resume() {
    paused = false;
    wake();
  }

  @Override
  public Future<Void> close() {
    if (closing.compareAndSet(false, true)) {
      source.detach().onComplete(detached -> scope.run(this::seal));
    }
    return closed.future();
  }

  private void wake() {
    synchronized (backlog) {
      if (scheduled) {
        return;
      }
      scheduled = true;
    }
    scope.run(this::deliver);
  }

  private void deliver() {
    if (batch.isEmpty()) {
      synchronized (backlog) {
        ArrayDeque<T> empty = batch;
        batch = arriving;
        arriving = empty;
      }
    }
    long before = handled;
    long weight = handleSome();
    if (weight > 0) {
      backlog.remove(weight);
    }
    boolean again;
    boolean ended;
    boolean linger;
    synchronized (backlog) {
      boolean empty = batch.isEmpty() && arriving.isEmpty();
      again = !empty && !paused;
      ended = empty && sealed;
      linger = empty && !sealed && handled - before >= FLOOD;
      scheduled = again || linger;
    }
    if (again) {
      scope.run(this::deliver);
    } else if (linger) {
      scope.context().setTimer(1, id -> deliver());
    } else if (ended) {
      abandon();
    }
  }

  private long handleSome() {
    long weight = 0;
    long start = System.nanoTime();
    ArrayDeque<T> messages = batch;
    int count = 0;
    while (weight < WEIGHT_PER_TURN && !paused && !scope.isClosed()) {
      T message = messages.poll();
      if (message == null) {
        break;
      }
      weight += Backlog.weightOf(size.applyAsInt(message));
      count++;
      try {
        handler.handle(message);
      } catch (RuntimeException e) {
        scope.context().reportException(e);
      }
      // Looks at the clock ever more seldom, as a handler that got this far is quick.
      if (Integer.bitCount(count) == 1 && System.nanoTime() - start > NANOS_PER_TURN) {
        break;
      }
    }
    handled += count;
    if (scope.isClosed()) {
      paused = true;
    }
    return weight;
  }

  private void seal() {
    synchronized (backlog) {
      sealed = true;
    }
    if (scope.isClosed()) {
      abandon();
    } else {
      wake();
      abandonIfStuck(1);
    }
  }

  private void abandonIfStuck(int check) {
    long before = handled;
    Timing timer =
        scope.after(
            CLOSE_CHECK_MILLIS,
            id -> {
              if (handled == before || check == MOST_CLOSE_CHECKS) {
                abandon();
              } else {
                abandonIfStuck(check + 1);
              }
            });
    closed.future().onComplete(done -> timer.cancel());
  }

  private void abandon() {
    int left;
    synchronized (backlog) {
      left = batch.size() + arriving.size();
      batch.clear();
      arriving.clear();
    }
    scope.dropped(left, "still queued for " + name + " at the stop");
    scope.release(this);
    closed.tryComplete();
  }
}
