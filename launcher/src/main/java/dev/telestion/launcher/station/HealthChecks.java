package dev.telestion.launcher.station;

import dev.telestion.common.Futures;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** The health checks that one run of a service has added. Thread-safe. */
public final class HealthChecks {
  private final List<Supplier<Future<Void>>> checks = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> firstAdded = new CompletableFuture<>();

  public void add(Supplier<Future<Void>> check) {
    checks.add(check);
    firstAdded.complete(null);
  }

  CompletableFuture<Void> firstAdded() {
    return firstAdded;
  }

  public CompletableFuture<Void> run() {
    List<CompletableFuture<Void>> answers = new ArrayList<>();
    for (Supplier<Future<Void>> check : checks) {
      CompletableFuture<Void> answer = new CompletableFuture<>();
      check.get().onComplete(answer::complete, answer::completeExceptionally);
      answers.add(answer);
    }
    return Futures.all(answers);
  }
}
