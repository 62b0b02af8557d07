package dev.telestion.api.internal;

import dev.telestion.api.Inlet;
import dev.telestion.api.Timing;
import dev.telestion.bus.MessageQueue;
import dev.telestion.bus.Weighed;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Hands the messages of a queue to a handler, on a verticle's context and in turns. */
final class QueueReader<T extends Weighed> implements Inlet {
  // Others on the event loop get a turn this often.
  private static final int MESSAGES_PER_TURN = 512;
  private static final long NANOS_PER_TURN = TimeUnit.MILLISECONDS.toNanos(20);
  // After a turn of this many, looking again in a millisecond costs far less than being woken
  // for every few messages.
  private static final int FLOOD = 16;
  private static final int CLOSE_CHECK_MILLIS = 2000;
  private static final int MOST_CLOSE_CHECKS = 4;

  /** Where messages come from. */
  interface Source {
    /** False once the queue has passed to another run of the service. */
    boolean isOurs();

    /** Completes once the queue holds all that this reader is to handle. */
    Future<?> detach();

    /** The reader has ended, perhaps with messages left. */
    void release();
  }

  private final VerticleScope scope;
  private final MessageQueue<T> queue;
  private final Handler<T> handler;
  private final Source source;
  private final Promise<Void> closed;
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private final AtomicBoolean closing = new AtomicBoolean();
  private volatile boolean paused;

  // Confined to the context.
  private long handled;
  private long last = Long.MAX_VALUE;

  QueueReader(VerticleScope scope, MessageQueue<T> queue, Handler<T> handler, Source source) {
    this.scope = scope;
    this.queue = queue;
    this.handler = handler;
    this.source = source;
    this.closed = scope.context().promise();
    scope.adopt(this);
    queue.onArrival(this::wake);
    wake();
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
    if (!scheduled.get() && !paused && scheduled.compareAndSet(false, true)) {
      scope.run(this::deliver);
    }
  }

  private boolean mayHandle() {
    return handled < last && !paused && !scope.isClosed() && source.isOurs();
  }

  private void deliver() {
    int count = handleSome();
    if (handled >= last) {
      end();
    } else if (count >= FLOOD && queue.peek() == null) {
      scope.context().setTimer(1, id -> deliver());
    } else {
      scheduled.set(false);
      if (queue.peek() != null && mayHandle()) {
        wake();
      }
    }
  }

  private int handleSome() {
    long start = System.nanoTime();
    int count = 0;
    while (count < MESSAGES_PER_TURN && mayHandle()) {
      T message = queue.poll();
      if (message == null) {
        break;
      }
      count++;
      handled++;
      try {
        handler.handle(message);
      } catch (Throwable failure) {
        scope.context().reportException(failure);
      }
      // Looks at the clock ever more seldom, as a handler that got this far is quick.
      if (Integer.bitCount(count) == 1 && System.nanoTime() - start > NANOS_PER_TURN) {
        break;
      }
    }
    return count;
  }

  private void seal() {
    last = handled + queue.count();
    if (scope.isClosed() || handled == last) {
      end();
    } else {
      wake();
      endIfStuck(1);
    }
  }

  private void endIfStuck(int check) {
    long before = handled;
    Timing timer =
        scope.after(
            CLOSE_CHECK_MILLIS,
            id -> {
              if (handled == before || check == MOST_CLOSE_CHECKS) {
                end();
              } else {
                endIfStuck(check + 1);
              }
            });
    closed.future().onComplete(done -> timer.cancel());
  }

  private void end() {
    if (!closed.future().isComplete()) {
      last = handled;
      source.release();
      scope.release(this);
      closed.complete();
    }
  }
}
