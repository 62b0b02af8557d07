package dev.telestion.launcher.supervisor;

import dev.telestion.common.ServiceFailure;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The commands and reloads that wait for a member's next start, or for it to come to rest. */
final class MemberWaiters {
  private @Nullable CompletableFuture<Void> nextStart;
  private @Nullable CompletableFuture<Void> nextRest;
  private CompletableFuture<Void> nextFailure = new CompletableFuture<>();

  /** From now until its next attempt to start, its wait for dependencies is bounded. */
  void expectStart() {
    if (nextStart == null) {
      nextStart = new CompletableFuture<>();
    }
  }

  /** The outcome of the next attempt to start, which is thereby expected. */
  CompletableFuture<Void> nextStart() {
    expectStart();
    return Objects.requireNonNull(nextStart);
  }

  boolean isExpected() {
    return nextStart != null;
  }

  /** Completes once no instance exists. */
  CompletableFuture<Void> nextRest() {
    if (nextRest == null) {
      nextRest = new CompletableFuture<>();
    }
    return nextRest;
  }

  void settleStart(@Nullable Throwable failure) {
    CompletableFuture<Void> awaited = nextStart;
    nextStart = null;
    if (awaited != null) {
      boolean unused =
          failure == null ? awaited.complete(null) : awaited.completeExceptionally(failure);
    }
  }

  void settleRest() {
    CompletableFuture<Void> awaited = nextRest;
    nextRest = null;
    if (awaited != null) {
      awaited.complete(null);
    }
  }

  /** Fails when the member next does, and never completes otherwise. */
  CompletableFuture<Void> nextFailure() {
    nextFailure = new CompletableFuture<>();
    return nextFailure;
  }

  void settleFailure(String what) {
    nextFailure.completeExceptionally(new ServiceFailure(what));
  }
}
