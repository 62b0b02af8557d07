package dev.telestion.api;

import dev.telestion.api.internal.VerticleScope;
import dev.telestion.common.ServiceFailure;
import io.vertx.core.Future;
import io.vertx.core.Verticle;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a service tells its supervisor. {@link TelestionVerticle} has this trait. Any thread may
 * call it. Under a plain Vert.x, which has no supervisor, reports are logged, and a verticle that
 * failed or finished is undeployed.
 */
public interface WithSupervision extends Verticle {
  /** The service cannot go on. It is stopped, and its restart policy decides what follows. */
  default void reportFailure(Throwable cause) {
    VerticleScope.of(this).fail(cause);
  }

  default void reportFailure(String reason) {
    reportFailure(new ServiceFailure(reason));
  }

  /** The service has done its work. It is stopped, and counts as having ended cleanly. */
  default void reportFinished() {
    VerticleScope.of(this).finish();
  }

  /** Logs a problem that the service survives, and counts it in {@code errors}. */
  default void reportError(String description) {
    VerticleScope.of(this).error(description);
  }

  /**
   * Shows in the status why the service, though it runs, cannot do its work: its device is
   * unplugged, say. Null takes that back.
   */
  default void reportOutage(@Nullable String description) {
    VerticleScope.of(this).outage(description);
  }

  /**
   * Counts messages that are lost, and logs them: once a second at most for each reason.
   *
   * @param reason ends the sentence "Dropped 3 messages: "
   */
  default void reportDrops(long count, String reason) {
    VerticleScope.of(this).dropped(count, reason);
  }

  /**
   * Like {@link #reportDrops}, for noise on a line that is skipped. It counts in {@code drops} too,
   * but does not give the service a problem.
   */
  default void reportNoise(long count, String reason) {
    VerticleScope.of(this).skipped(count, reason);
  }

  /**
   * Adds a check that is called every few seconds, on the verticle's context, until it stops. Three
   * failures in a row fail the service.
   */
  default void addHealthCheck(Supplier<Future<Void>> check) {
    VerticleScope.of(this).addHealthCheck(check);
  }

  /**
   * Runs the action on the verticle's context after it has stopped or has failed to start. The stop
   * waits for the result. This is how a trait of your own closes what it opens.
   */
  default void closeAtStop(Supplier<Future<?>> action) {
    VerticleScope.of(this).atClose(action);
  }
}
