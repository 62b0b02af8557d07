package dev.telestion.archives.transport;

import dev.telestion.archives.vertx.Contexts;
import dev.telestion.common.BadInputException;
import dev.telestion.common.http.Origin;
import dev.telestion.common.vertx.InterimAnswers;
import dev.telestion.common.vertx.NamingTls;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.TrustOptions;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Vert.x's HTTP clients, one for each scheme, made on first use on a context of their own. */
final class HttpClients implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpClients.class);

  private final TransportSettings settings;
  private final Supplier<Vertx> vertx;
  private final Map<String, Client> clients = new HashMap<>();
  private boolean closed;

  /** The client is made and used on the context alone. */
  record Client(Context context, Future<HttpClient> http, @Nullable ProxyOptions proxy) {}

  HttpClients(TransportSettings settings, Supplier<Vertx> vertx) {
    this.settings = settings;
    this.vertx = vertx;
  }

  synchronized Client clientFor(Origin origin) throws InterruptedIOException {
    if (closed) {
      throw new InterruptedIOException("The download is no longer needed");
    }
    return clients.computeIfAbsent(origin.scheme(), scheme -> create(origin));
  }

  private Client create(Origin origin) {
    HttpClientOptions options = stockOptions(origin);
    ProxyOptions proxy = options.getProxyOptions();
    // The bytes must arrive as they were signed, and each request chooses its own proxy.
    options
        .setDecompressionSupported(false)
        .setShared(false)
        .setProxyOptions(null)
        .setMaxChunkSize(1 << 20);
    options
        .setMaxHeaderSize(Math.max(options.getMaxHeaderSize(), 64 * 1024))
        .setSsl(origin.https());
    // One response at a time on each connection, which a BodyTap relies on.
    options.setProtocolVersion(HttpVersion.HTTP_1_1).setUseAlpn(false).setPipelining(false);
    if (origin.https()) {
      secure(options, origin);
    }
    // Not the caller's context: that may be the very worker that waits for this download.
    Context context = Contexts.newEventLoopContext(vertx.get());
    Promise<HttpClient> http = Promise.promise();
    context.runOnContext(
        ignored -> {
          try {
            // Each failure also reaches its request, which reports it.
            http.complete(
                context
                    .owner()
                    .httpClientBuilder()
                    .with(options)
                    .with(options.getPoolOptions())
                    .withConnectHandler(
                        connection -> InterimAnswers.skipOn(connection.exceptionHandler(e -> {})))
                    .build());
          } catch (RuntimeException e) {
            http.fail(e);
          }
        });
    return new Client(context, http.future(), proxy);
  }

  private void secure(HttpClientOptions options, Origin origin) {
    if (settings.insecure() || options.isTrustAll()) {
      LOG.warn(
          "TLS certificates are not verified ({}), which is insecure: anyone on the way can pose as {}.",
          settings.insecure() ? "--insecure" : "trustAll",
          origin);
      options.setTrustAll(true).setVerifyHost(false);
    } else {
      if (!options.isVerifyHost()) {
        LOG.warn(
            "TLS host names are not verified (verifyHost), which is insecure: any host with a certificate can pose as {}.",
            origin);
      }
      TrustOptions stock = options.getTrustOptions();
      Callable<TrustManagerFactory> usual =
          () ->
              stock == null
                  ? CertificateAuthorities.factory(null)
                  : stock.getTrustManagerFactory(vertx.get());
      if (settings.clientOptions().isEmpty()) {
        options.setSslEngineOptions(
            new DirectTls(CertificateAuthorities.of(settings.caCertificates())));
      } else if (!settings.caCertificates().isEmpty()) {
        options.setTrustOptions(
            TrustOptions.wrap(new CertificateAuthorities(settings.caCertificates(), usual)));
      }
    }
    if (options.getSslEngineOptions() == null) {
      options.setSslEngineOptions(new NamingTls().setPooledHeapBuffers(true));
    }
  }

  // As in the stock factory, the options for http also serve https unless that has its own.
  private HttpClientOptions stockOptions(Origin origin) {
    String scheme =
        settings.clientOptions().containsKey(origin.scheme()) ? origin.scheme() : "http";
    String json = settings.clientOptions().get(scheme);
    try {
      return json == null ? new HttpClientOptions() : new HttpClientOptions(new JsonObject(json));
    } catch (RuntimeException e) {
      // The cause may quote a password.
      throw new BadInputException(
          "vertx.httpServiceFactory."
              + scheme
              + "ClientOptions is not valid.\nGive a JSON object with the fields of Vert.x's HttpClientOptions.");
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    for (Client client : clients.values()) {
      try {
        client.context().runOnContext(ignored -> client.http().onSuccess(HttpClient::close));
      } catch (RejectedExecutionException e) {
        // Vert.x has closed, and the client with it.
      }
    }
  }
}
