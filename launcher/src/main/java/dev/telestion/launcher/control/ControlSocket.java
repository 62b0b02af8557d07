package dev.telestion.launcher.control;

import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives a station its control socket. */
public final class ControlSocket implements StationExtension {
  private final @Nullable Path requested;
  private final SocketPlaces places;
  private Optional<ControlServer> server = Optional.empty();

  public ControlSocket(@Nullable Path requested, SocketPlaces places) {
    this.requested = requested;
    this.places = places;
  }

  @Override
  public void prepare() {
    ControlProtocol.prepare();
  }

  @Override
  public void open(Supervisor supervisor, Vertx vertx) {
    server = ControlServer.open(requested, places, supervisor, Log.get().redactor());
  }

  @Override
  public void close() {
    server.ifPresent(ControlServer::close);
  }
}
