package dev.telestion.common;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Futures that say only whether something went well. */
public final class Futures {

  private Futures() {}

  /** Calls the handler with the cause of the failure, or with null on success. */
  public static void when(CompletableFuture<?> future, Consumer<@Nullable Throwable> handler) {
    var unused =
        future.whenComplete(
            (result, failure) -> handler.accept(failure == null ? null : causeOf(failure)));
  }

  /** What was thrown, without the wrappers that futures put around it. */
  public static Throwable causeOf(Throwable failure) {
    boolean wrapper =
        failure instanceof CompletionException || failure instanceof ExecutionException;
    return wrapper && failure.getCause() != null ? causeOf(failure.getCause()) : failure;
  }

  public static void forward(CompletableFuture<?> from, CompletableFuture<Void> to) {
    when(
        from,
        failure -> {
          boolean unused = failure == null ? to.complete(null) : to.completeExceptionally(failure);
        });
  }

  /** Succeeds when all have; fails with the first that fails, without waiting for the rest. */
  public static CompletableFuture<Void> all(List<CompletableFuture<Void>> futures) {
    CompletableFuture<Void> all = new CompletableFuture<>();
    for (CompletableFuture<Void> future : futures) {
      when(
          future,
          failure -> {
            if (failure != null) {
              all.completeExceptionally(failure);
            }
          });
    }
    forward(CompletableFuture.allOf(futures.toArray(new CompletableFuture<?>[0])), all);
    return all;
  }
}
