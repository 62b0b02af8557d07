package dev.telestion.testkit;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Blocking calls that are bounded in time and throw nothing checked. */
final class BoundedWaits {
  static final int SECONDS = 30;

  private BoundedWaits() {}

  static <T> T get(CompletableFuture<T> future, String what) {
    return call(
        () -> {
          try {
            return future.get(SECONDS, TimeUnit.SECONDS);
          } catch (TimeoutException e) {
            throw gaveUp(what);
          }
        });
  }

  static <T> T call(Callable<T> call) {
    try {
      return call.call();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw unchecked(e);
    } catch (Exception e) {
      throw unchecked(e);
    }
  }

  static AssertionError gaveUp(String what) {
    return new AssertionError("Waited " + SECONDS + " s for " + what);
  }

  static RuntimeException unchecked(Throwable cause) {
    return cause instanceof RuntimeException runtime
        ? runtime
        : new IllegalStateException(cause.getMessage(), cause);
  }
}
