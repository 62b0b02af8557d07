package dev.telestion.launcher.station;

import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorListener;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Something that follows a station from before its first member starts until after its last stops.
 */
public interface StationExtension extends SupervisorListener, AutoCloseable {
  /** What it needs of the services' Vert.x. That is called on another thread. */
  default Optional<BiConsumer<VertxOptions, VertxBuilder>> vertxCustomiser() {
    return Optional.empty();
  }

  /** Learns the local files behind a resolution, each with its stamp from before it was read. */
  default void filesRead(Map<Path, String> stamps) {}

  /** May block, and throws to keep the station from starting. */
  void open(Supervisor supervisor, Vertx vertx);

  @Override
  default void close() {}
}
