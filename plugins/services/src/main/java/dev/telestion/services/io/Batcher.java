package dev.telestion.services.io;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Inlet;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gathers items on a service's context while the last batch is being written, and pauses their
 * inlet when too many wait.
 */
public final class Batcher<T> {
  private static final int FULL = 512 << 10;
  private static final int ITEM_OVERHEAD = 192;

  private final Function<List<T>, Future<?>> writer;
  private @Nullable Inlet source;
  private List<T> waiting = new ArrayList<>();
  private long weight;
  private @Nullable Promise<Void> busy;

  /** The writer deals with its own failures. */
  public Batcher(Function<List<T>, Future<?>> writer) {
    this.writer = writer;
  }

  public void throttle(Inlet source) {
    this.source = source;
  }

  public void add(T item, int bytes) {
    waiting.add(item);
    weight += bytes + ITEM_OVERHEAD;
    if (busy == null) {
      busy = Promise.promise();
      // Not at once: what else this turn of the event loop brings joins the batch.
      Vertx.currentContext().runOnContext(v -> writeNext());
    }
    if (isFull() && source != null) {
      source.pause();
    }
  }

  public boolean isFull() {
    return weight >= FULL;
  }

  /** Completes when all that was added has been written. */
  public Future<Void> drained() {
    return busy == null ? Future.succeededFuture() : busy.future();
  }

  private void writeNext() {
    if (waiting.isEmpty()) {
      Promise<Void> done = requireNonNull(busy);
      busy = null;
      done.complete();
      return;
    }
    if (isFull() && source != null) {
      source.resume();
    }
    List<T> batch = waiting;
    waiting = new ArrayList<>();
    weight = 0;
    writer.apply(batch).onComplete(written -> writeNext());
  }
}
