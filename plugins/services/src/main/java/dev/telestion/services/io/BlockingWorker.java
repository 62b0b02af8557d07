package dev.telestion.services.io;

import dev.telestion.api.WithSupervision;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/**
 * A service's own thread for blocking work. Jobs run in order; no other service can keep it busy,
 * and it lasts until everything that the service opened later is closed.
 */
public final class BlockingWorker {
  /** Blocking work without a result. */
  @FunctionalInterface
  public interface Job {
    void run() throws IOException;
  }

  private final Context context;
  private final ExecutorService thread;

  /** Call it on the service's context, where the results then arrive. */
  public BlockingWorker(WithSupervision service, String name) {
    this.context = service.getVertx().getOrCreateContext();
    this.thread = Executors.newSingleThreadExecutor(Threads.factory(name));
    service.closeAtStop(() -> run(thread::shutdown));
  }

  public <T> Future<T> call(Callable<T> job) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      thread.execute(
          () -> {
            try {
              result.complete(job.call());
            } catch (Throwable e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(new ServiceFailure("the service has stopped"));
    }
    return Future.fromCompletionStage(result, context);
  }

  public Future<Void> run(Job job) {
    return call(() -> {
          job.run();
          return true;
        })
        .mapEmpty();
  }
}
