package dev.telestion.launcher.station;

import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorListener;
import io.vertx.core.Vertx;

/**
 * Something that follows a station from before its first member starts until after its last stops.
 */
public interface StationExtension extends SupervisorListener, AutoCloseable {
  /** Does ahead whatever is slow and needs no Vert.x, which is still starting. */
  default void prepare() {}

  /** May block, and throws to keep the station from starting. */
  void open(Supervisor supervisor, Vertx vertx);

  @Override
  default void close() {}
}
