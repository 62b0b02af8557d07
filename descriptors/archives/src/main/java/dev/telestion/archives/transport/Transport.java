package dev.telestion.archives.transport;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Downloads under the operator's settings. Safe for use by several threads; every method blocks.
 * Vert.x is asked for at the first request, and closing ends all connections.
 */
public final class Transport implements AutoCloseable {
  private final TransportSettings settings;
  private final Map<Origin, Login> logins;
  private final HttpClients clients;
  private final Clock clock;
  private final boolean inBackground;

  /**
   * Each login goes to its origin alone, and only if that is https. In the background, no host is
   * asked before its Retry-After is over.
   */
  public Transport(
      TransportSettings settings,
      Map<Origin, Login> logins,
      Supplier<Vertx> vertx,
      Clock clock,
      boolean inBackground) {
    this.inBackground = inBackground;
    this.settings = settings;
    this.logins = Map.copyOf(logins);
    this.clients = new HttpClients(settings, vertx);
    this.clock = clock;
  }

  /**
   * Streams the body into the sink, or only the rest of what the sink holds.
   *
   * @return the body's validators, or nothing if the copy at hand is current
   * @throws IOException if the sink fails or the thread is interrupted
   */
  public Optional<Validators> download(DownloadRequest request, Sink sink)
      throws TransferException, IOException {
    Map<Origin, Login> allowed = new HashMap<>(request.anonymous() ? Map.of() : logins);
    try {
      Origin origin = Origin.of(request.url());
      Login.userInfo(request.url())
          .ifPresent(user -> allowed.put(origin, Login.basic(user.getKey(), user.getValue())));
    } catch (IllegalArgumentException e) {
      throw new TransferException(
          TransferException.Kind.DENIED,
          requireNonNullElse(e.getMessage(), "it is not valid"),
          "Check the URL.");
    }
    allowed.keySet().removeIf(origin -> !origin.https());
    return new Transfer(request, sink, allowed, clients, settings, clock, inBackground).run();
  }

  /** A small file, in memory. */
  public byte[] read(DownloadRequest request) throws TransferException, IOException {
    MemorySink sink = new MemorySink();
    download(request.unlessCurrent(Validators.NONE), sink);
    return sink.bytes.toByteArray();
  }

  @Override
  public void close() {
    clients.close();
  }

  private static final class MemorySink implements Sink {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private Validators resumesWith = Validators.NONE;

    @Override
    public long size() {
      return bytes.size();
    }

    @Override
    public Validators resumesWith() {
      return resumesWith;
    }

    @Override
    public void restart(Validators validators) {
      bytes.reset();
      resumesWith = validators;
    }

    @Override
    public void write(byte[] block, int length) {
      bytes.write(block, 0, length);
    }
  }
}
