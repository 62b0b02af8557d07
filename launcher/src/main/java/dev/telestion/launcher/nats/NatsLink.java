package dev.telestion.launcher.nats;

import dev.telestion.common.JoinException;
import dev.telestion.common.http.Origin;
import io.nats.client.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/** A connection that, once made, reconnects for ever. Not for use on an event loop. */
public final class NatsLink implements AutoCloseable {
  private static final int PROBE_MILLIS = 500;

  // Whatever touches the client is in NatsSession, so that a run without NATS never loads it.
  private final NatsSession session;

  private NatsLink(NatsSession session) {
    this.session = session;
    session.watch();
  }

  /**
   * Blocks until connected, if the settings wait for that. Empty if the settings are optional and
   * nothing listens.
   *
   * @throws JoinException also when interrupted, which leaves the thread's flag set
   */
  public static Optional<NatsLink> connect(NatsSettings settings) {
    if (settings.optional() && nothingListens(settings.url())) {
      LoggerFactory.getLogger(NatsLink.class)
          .info("No NATS at {}: going on with the in-process event bus alone", settings.shownUrl());
      return Optional.empty();
    }
    Duration patience = settings.patience();
    NatsConnector connector = new NatsConnector(settings);
    return Optional.of(
        new NatsLink(patience == null ? connector.joinInBackground() : connector.dial(patience)));
  }

  public Connection connection() {
    return session.connection();
  }

  /** Answers health requests for a service until the result is closed. Neither call blocks. */
  public AutoCloseable answerHealth(String serviceName, LongSupplier errors) {
    return session.health().answerFor(serviceName, errors);
  }

  /** Waits until the server has all that was sent so far, or for that long. */
  public void flush(Duration patience) {
    try {
      session.connection().flush(patience);
    } catch (TimeoutException | InterruptedException e) {
      LoggerFactory.getLogger(NatsLink.class).debug("NATS has not answered yet", e);
    }
  }

  /** Sends what is queued, for a few seconds at most, and disconnects. */
  @Override
  public void close() {
    session.close();
  }

  private static boolean nothingListens(String url) {
    try {
      Origin server = Origin.parse(URI.create(url.contains("://") ? url : "nats://" + url), 4222);
      for (InetAddress address : InetAddress.getAllByName(server.host())) {
        if (accepts(new InetSocketAddress(address, server.port()))) {
          return false;
        }
      }
      return true;
    } catch (UnknownHostException e) {
      return true;
    } catch (IllegalArgumentException e) {
      return false; // Connecting says what is wrong with the URL.
    }
  }

  private static boolean accepts(InetSocketAddress address) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(address, PROBE_MILLIS);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
