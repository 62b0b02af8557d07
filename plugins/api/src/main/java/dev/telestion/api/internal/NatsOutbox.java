package dev.telestion.api.internal;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.Payload;
import dev.telestion.common.Threads;
import io.nats.client.Connection;
import io.nats.client.impl.Headers;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes a verticle's calls to the NATS client, in order, on a thread of its own: every one of them
 * blocks while the client's queue is full. Thread-safe.
 */
public final class NatsOutbox {
  // The client bounds its queue by count alone, which with large messages is no bound.
  private static final long CLIENT_QUEUE_BYTES = 1 << 20;
  private static final long WEIGHT_PER_STEP = 256 << 10;
  private static final long CLOSE_MILLIS = 4000;

  @FunctionalInterface
  interface Call {
    void run() throws InterruptedException;
  }

  /** Subscribing and its like weigh nothing, and are never dropped. */
  private record QueuedCall(long weight, Call call) {}

  private final VerticleScope scope;
  private final Connection connection;
  private final NatsLosses losses;
  private final Executor thread =
      new ThreadPoolExecutor(
          0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.factory("nats-outbox"));
  private final Queue<Runnable> waiters = new ConcurrentLinkedQueue<>();
  private final Sender sender = new Sender();
  private final Backlog backlog = new Backlog(this::wakeWaiters);

  private volatile boolean abandoned;

  // Guarded by the backlog's lock.
  private List<QueuedCall> queue = new ArrayList<>();
  private boolean running;
  private long unsent;

  NatsOutbox(VerticleScope scope, Connection connection, NatsLosses losses) {
    this.losses = losses;
    this.scope = scope;
    this.connection = connection;
  }

  static void requireName(String name) {
    boolean valid = !name.isEmpty();
    for (int i = 0; i < name.length(); i++) {
      valid &= name.charAt(i) > ' ';
    }
    if (!valid) {
      throw new IllegalArgumentException(
          "A NATS subject or queue group cannot be empty or hold white space: '" + name + "'");
    }
  }

  public void publish(String subject, @Nullable Object body, Map<String, String> headers) {
    requireName(subject);
    byte[] bytes = Payload.bytesOf(RecordJson.unwrap(body)).getBytes();
    Headers natsHeaders = headers.isEmpty() ? null : new Headers();
    if (natsHeaders != null) {
      headers.forEach(natsHeaders::add);
    }
    submit(
        bytes.length,
        () -> {
          losses.publishesTo(subject);
          connection.publish(subject, natsHeaders, bytes);
        });
  }

  boolean submit(int bytes, Call call) {
    long weight = Backlog.sizeOf(bytes);
    synchronized (backlog) {
      if (!abandoned && backlog.tryAdd(weight, 0)) {
        unsent++;
        enqueue(new QueuedCall(weight, call));
        return true;
      }
    }
    scope.dropped(1, abandoned ? "the service has stopped" : "the queue for NATS is full");
    return false;
  }

  void control(Call call) {
    synchronized (backlog) {
      enqueue(new QueuedCall(0, call));
    }
  }

  public boolean isFull() {
    return backlog.isFull();
  }

  public void whenReady(Runnable action) {
    waiters.add(action);
    if (!isFull()) {
      wakeWaiters();
    }
  }

  /** Gives the queue a few seconds to leave, then drops the rest. The last call is always made. */
  Future<Void> close(Call last) {
    Promise<Void> closed = scope.context().promise();
    control(
        () -> {
          losses.confirm();
          last.run();
          closed.tryComplete();
        });
    long timer =
        scope.context().setTimer(isConnected() ? CLOSE_MILLIS : 1, id -> closed.tryComplete());
    return closed
        .future()
        .andThen(
            done -> {
              scope.context().owner().cancelTimer(timer);
              long lost;
              synchronized (backlog) {
                abandoned = true;
                lost = unsent;
              }
              scope.dropped(lost, "NATS was out of reach at the stop");
            });
  }

  private void enqueue(QueuedCall entry) {
    queue.add(entry);
    if (!running) {
      running = true;
      thread.execute(this::work);
    }
  }

  private void work() {
    while (true) {
      List<QueuedCall> batch;
      synchronized (backlog) {
        running = !queue.isEmpty();
        if (!running) {
          return;
        }
        batch = queue;
        queue = new ArrayList<>();
      }
      batch.forEach(sender::make);
      sender.report();
    }
  }

  /** Runs on the outbox's thread. It updates the shared counters in batches, as that is costly. */
  private final class Sender {
    private long weight;
    private long messages;
    private long sinceLook;
    private long handedOver;
    private long epoch;

    void make(QueuedCall entry) {
      boolean message = entry.weight() > 0;
      if (!message) {
        report();
      }
      try {
        while (!(message && abandoned) && !tryToMake(entry)) {
          report();
          Thread.sleep(isConnected() ? 1 : 20);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (RuntimeException e) {
        if (message && !abandoned) {
          scope.dropped(1, "NATS refused: " + e.getMessage());
        } else if (!abandoned) {
          scope.error("NATS refused: " + e.getMessage());
        }
      }
      messages += message ? 1 : 0;
      weight += entry.weight();
      if (weight >= WEIGHT_PER_STEP) {
        report();
      }
    }

    void report() {
      if (handedOver > 0) {
        losses.handedOver(handedOver, epoch);
        handedOver = 0;
      }
      if (messages > 0) {
        synchronized (backlog) {
          unsent -= messages;
        }
        backlog.remove(weight, 0);
        messages = 0;
        weight = 0;
      }
    }

    private boolean tryToMake(QueuedCall entry) throws InterruptedException {
      boolean open = connection.getStatus() != Connection.Status.CLOSED;
      if (open && entry.weight() > 0 && !clientHasRoom()) {
        return false;
      }
      try {
        epoch = handedOver == 0 ? losses.epoch() : epoch;
        entry.call().run();
        sinceLook += entry.weight();
        handedOver += entry.weight() > 0 ? 1 : 0;
        return true;
      } catch (IllegalStateException clientQueueFull) {
        if (!open || abandoned || entry.weight() == 0) {
          throw clientQueueFull;
        }
        return false;
      }
    }

    private boolean clientHasRoom() {
      if (!isConnected()) {
        return false;
      }
      if (sinceLook >= CLIENT_QUEUE_BYTES) {
        if (connection.outgoingPendingBytes() > CLIENT_QUEUE_BYTES) {
          return false;
        }
        sinceLook = 0;
      }
      return !abandoned;
    }
  }

  private boolean isConnected() {
    return connection.getStatus() == Connection.Status.CONNECTED;
  }

  private void wakeWaiters() {
    for (Runnable action = waiters.poll(); action != null; action = waiters.poll()) {
      if (!scope.isClosed()) {
        scope.run(action);
      }
    }
  }
}
