package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks a running instance's health until it leaves the running state. */
final class HealthChecker {
  static final Duration INTERVAL = Duration.ofSeconds(2);
  static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final int STRIKES = 3;

  private final CallbackScope stateScope;
  private final StationActions.Supervised instance;
  private final Consumer<Throwable> onUnhealthy;
  private final boolean isDebugged;
  private int failures;

  HealthChecker(
      CallbackScope stateScope,
      StationActions.Supervised instance,
      boolean isDebugged,
      Consumer<Throwable> onUnhealthy) {
    this.stateScope = stateScope;
    this.instance = instance;
    this.isDebugged = isDebugged;
    this.onUnhealthy = onUnhealthy;
  }

  /** An instance without a health check is not asked, so that it wakes nobody. */
  void begin() {
    stateScope.when(instance.hasHealthCheck(), never -> scheduleCheck());
  }

  private void scheduleCheck() {
    stateScope.after(INTERVAL, this::check);
  }

  private void check() {
    CompletableFuture<Void> answer = instance.checkHealth().copy();
    // At a breakpoint the answer may take any time.
    if (!answer.isDone() && !isDebugged) {
      stateScope.after(
          PATIENCE,
          () ->
              answer.completeExceptionally(
                  new ServiceFailure("no answer within " + Quantities.format(PATIENCE))));
    }
    stateScope.when(answer, this::judge);
  }

  private void judge(@Nullable Throwable failure) {
    failures = failure == null ? 0 : failures + 1;
    if (failure == null || failures < STRIKES) {
      scheduleCheck();
    } else {
      onUnhealthy.accept(
          new ServiceFailure(
              "its health check failed three times in a row: " + Failures.describe(failure),
              failure));
    }
  }
}
