package dev.telestion.api;

import io.vertx.core.Vertx;

/** A running timer. */
public record Timing(Vertx vertx, long id) {
  /** Returns false if it had already ended. */
  public boolean cancel() {
    return vertx.cancelTimer(id);
  }
}
