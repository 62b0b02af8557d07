package dev.telestion.api;

import io.vertx.core.Future;

/** A subscription with a bounded queue. Use it on the verticle's context. */
public interface Inlet {
  /** Calls the handler no more until {@link #resume()}. Messages queue up in the meantime. */
  void pause();

  void resume();

  /**
   * Takes no more messages, and completes once the queued ones are handled. What an inlet cannot
   * handle within a few seconds, because it stays paused, is dropped and counted, unless the
   * service is being restarted. {@link TelestionVerticle} calls this before {@code onStop}.
   */
  Future<Void> close();
}
