package dev.telestion.launcher.nats;

import dev.telestion.common.JoinException;
import dev.telestion.common.Quantities;
import dev.telestion.common.Threads;
import io.nats.client.AuthenticationException;
import io.nats.client.Connection;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.slf4j.LoggerFactory;

/** Makes the first connection, trying again for as long as the settings allow. */
final class NatsConnector {
  private static final Duration PAUSE = Duration.ofMillis(100);
  private static final Duration SHORTEST_ATTEMPT = Duration.ofSeconds(2);

  private final NatsSettings settings;
  private final ConnectionLog log;

  NatsConnector(NatsSettings settings) {
    this.settings = settings;
    this.log = new ConnectionLog(settings.shownUrl());
  }

  /** A connection that begins as if in an outage, so that what is sent or subscribed to waits. */
  NatsSession joinInBackground() {
    ReconnectPolicy policy = new ReconnectPolicy();
    Options options = options(policy);
    // The client's own way to connect hands the connection out only after a first attempt.
    try {
      Class<?> type = Class.forName("io.nats.client.impl.NatsConnection");
      Constructor<?> constructor = type.getDeclaredConstructor(Options.class);
      constructor.setAccessible(true);
      Connection connection = (Connection) constructor.newInstance(options);
      policy.watch(connection);
      log.joinsInBackground();
      Threads.start(
          "nats-connect",
          () -> {
            try {
              connection.forceReconnect();
            } catch (IOException | InterruptedException e) {
              log.exceptionOccurred(connection, e);
            }
          });
      return new NatsSession(connection, log, new HealthResponder(connection));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Telestion was built for another version of the NATS client", e);
    }
  }

  NatsSession dial(Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      for (int attempt = 1; ; attempt++) {
        try {
          Connection connection = attemptUntil(deadline);
          return new NatsSession(connection, log, new HealthResponder(connection));
        } catch (AuthenticationException e) {
          throw rejected();
        } catch (SSLException e) {
          if (ConnectionLog.NO_CERTIFICATE.equals(e.getMessage())) {
            throw new JoinException(
                "Could not connect to NATS at "
                    + settings.shownUrl()
                    + ": "
                    + e.getMessage()
                    + ".");
          }
          throw new JoinException(
              "The TLS certificate of NATS at %s is not accepted: %s\nCheck the host name in NATS_URL, and add the server's own CA with --ca-cert FILE."
                  .formatted(settings.shownUrl(), e.getMessage()));
        } catch (IOException e) {
          if (System.nanoTime() - deadline >= 0) {
            throw unreachable(patience, log.lastProblem());
          }
          if (attempt == 5) {
            LoggerFactory.getLogger(NatsLink.class)
                .info("Waiting for NATS at {}: {}", settings.shownUrl(), log.lastProblem());
          }
          Thread.sleep(PAUSE.toMillis());
        } catch (TimeoutException e) {
          throw unreachable(patience, "no answer");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new JoinException("Stopped while waiting for NATS at " + settings.shownUrl());
    }
  }

  /** Uses a thread of its own, since neither a name lookup nor a socket can be interrupted. */
  private Connection attemptUntil(long deadline)
      throws IOException, InterruptedException, TimeoutException {
    ReconnectPolicy policy = new ReconnectPolicy();
    Options options = options(policy);
    CompletableFuture<Connection> result = new CompletableFuture<>();
    log.onRejection(result::completeExceptionally);
    Threads.start("nats-connect", () -> connect(options, result));
    try {
      long nanos = Math.max(deadline - System.nanoTime(), SHORTEST_ATTEMPT.toNanos());
      Connection connection = result.get(nanos, TimeUnit.NANOSECONDS);
      policy.watch(connection);
      return connection;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException io ? io : new IOException(e.getCause());
    } finally {
      result.cancel(false);
    }
  }

  private static void connect(Options options, CompletableFuture<Connection> result) {
    try {
      Connection connection = Nats.connect(options);
      if (!result.complete(connection)) {
        connection.close();
      }
    } catch (IOException | InterruptedException | RuntimeException e) {
      result.completeExceptionally(e);
    }
  }

  private Options options(ReconnectPolicy policy) {
    try {
      Options.Builder options =
          new Options.Builder()
              .server(ServerNames.disguise(settings.url().strip()))
              .serverPool(new ServerNames())
              .dataPortType(NatsSocket.class.getName())
              // The other modes put an address in the name's place, and the certificate has the
              // name.
              .hostnameResolveMode(Options.HostnameResolveMode.HappyEyeballs)
              .supportUTF8Subjects()
              // A server delivers subjects of up to 4096 bytes, on a line that is longer.
              .maxControlLine(16 << 10)
              .connectionName(settings.name())
              .connectionTimeout(Duration.ofSeconds(5))
              .maxReconnects(-1)
              .reconnectDelayBehavior(Options.ReconnectDelayBehavior.BeforeAllRounds)
              .reconnectDelayHandler(policy)
              // Silence is noticed by the clock. A count of open pings would take the flushes of
              // many services that start at once for a dead server.
              .pingInterval(Duration.ofSeconds(4))
              .maxPingsOut(0)
              .socketReadTimeoutMillis(15_000)
              .reportNoResponders()
              .connectionListener(log)
              .errorListener(log);
      String user = settings.user();
      String password = settings.password();
      if (user != null && !user.isEmpty()) {
        options.userInfo(user, password == null ? "" : password);
      } else if (password != null && !password.isEmpty()) {
        options.token(password.toCharArray());
      }
      settings.files().applyTo(options, settings.url());
      return options.build();
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new JoinException(
          "NATS_URL is not the address of a NATS server: %s\nWrite HOST:PORT, nats://HOST:PORT or tls://HOST:PORT."
              .formatted(settings.shownUrl()));
    }
  }

  private JoinException rejected() {
    boolean anonymous =
        settings.user() == null
            && settings.password() == null
            && settings.files().credentials() == null;
    return new JoinException(
        anonymous && settings.url().indexOf('@') < 0
            ? "NATS at %s requires a login.\nSet NATS_USER and NATS_PASSWORD, or NATS_CREDS."
                .formatted(settings.shownUrl())
            : "NATS at %s rejected the login.\nCheck NATS_USER and NATS_PASSWORD, or NATS_CREDS."
                .formatted(settings.shownUrl()));
  }

  private JoinException unreachable(Duration patience, String problem) {

    return new JoinException(
        """
        Could not connect to NATS at %s within %s: %s
        Start the server, correct NATS_URL, wait longer with --nats-wait, or run with --no-nats."""
            .formatted(settings.shownUrl(), Quantities.format(patience), problem));
  }
}
