package dev.telestion.launcher.station;

import dev.telestion.bus.BusCounts;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorListener;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.Map;

/**
 * Something that follows a station from before its first member starts until after its last stops.
 */
public interface StationExtension extends SupervisorListener, AutoCloseable {

  /** Learns the local files behind a resolution, each with its stamp from before it was read. */
  default void filesRead(Map<Path, String> stamps) {}

  /** What the station's programs and processes get in their environment. */
  default Map<String, String> variablesForChildren() {
    return Map.of();
  }

  /** May block, and throws to keep the station from starting. */
  void open(Supervisor supervisor, Vertx vertx, BusCounts traffic);

  @Override
  default void close() {}
}
