package dev.telestion.common;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Work on a thread of its own, which ends with it. */
public final class BackgroundTask<T> implements AutoCloseable {
  private final FutureTask<T> task;

  public BackgroundTask(String name, Callable<T> work) {
    task = new FutureTask<>(work);
    Threads.start(name, task);
  }

  /** Waits for the result, or throws what the work threw. */
  public T await() throws IOException {
    try {
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      } else if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      }
      throw new IllegalStateException(e.getCause());
    }
  }

  public boolean isDone() {
    return task.isDone();
  }

  /** Throws if the work has failed by now. */
  public void failFast() throws IOException {
    if (task.isDone()) {
      await();
    }
  }

  @Override
  public void close() {
    task.cancel(true);
  }
}
