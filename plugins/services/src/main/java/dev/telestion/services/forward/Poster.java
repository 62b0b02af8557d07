package dev.telestion.services.forward;

import dev.telestion.common.ServiceFailure;
import dev.telestion.common.http.HttpTimes;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import dev.telestion.common.http.Proxies;
import dev.telestion.common.vertx.InterimAnswers;
import dev.telestion.services.io.ServerUrl;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeoutException;

/** POSTs bodies to one URL. */
final class Poster {
  private static final int LONGEST_HEADERS = 1 << 20;

  record Answer(int status, Duration retryAfter) {}

  private final Vertx vertx;
  private final ServerUrl server;
  private final HttpClient client;
  private final RequestOptions options;
  private final long timeoutMillis;

  Poster(Vertx vertx, HttpForwarder.Config config, Map<String, String> environment) {
    this.vertx = vertx;
    timeoutMillis = Math.min(config.timeout().toMillis(), Integer.MAX_VALUE);
    server =
        ServerUrl.parse(
            config.url(),
            ServerUrl.Scheme.plain("http", 80),
            ServerUrl.Scheme.secure("https", 443));
    HttpClientOptions settings =
        new HttpClientOptions()
            .setConnectTimeout((int) timeoutMillis)
            .setMaxHeaderSize(LONGEST_HEADERS)
            .setMaxInitialLineLength(LONGEST_HEADERS);
    server.secure(settings, config.caCert(), config.clientCert(), config.clientKey());
    // Each failure also reaches its request.
    client =
        vertx
            .httpClientBuilder()
            .with(settings)
            .withConnectHandler(
                connection -> InterimAnswers.skipOn(connection.exceptionHandler(e -> {})))
            .build();
    // A redirect can turn the POST into a GET, whose success would lose the message.
    options =
        new RequestOptions()
            .setMethod(HttpMethod.POST)
            .setHost(server.host())
            .setPort(server.port())
            .setURI(server.pathAndQuery())
            .setFollowRedirects(false)
            .setConnectTimeout(timeoutMillis)
            .putHeader("User-Agent", "telestion")
            .putHeader("Content-Type", "application/octet-stream");
    if (server.user() != null) {
      Login.basic(server.user(), Objects.toString(server.password(), ""))
          .headers()
          .forEach(options::putHeader);
    }
    config
        .headers()
        .forEach(
            (name, value) -> {
              if (!Login.isValidHeader(name, value)) {
                throw new ServiceFailure(
                    "headers: the name or value of '" + name + "' is not valid in HTTP");
              }
              options.putHeader(name, value);
            });
    new Proxies(
            config.proxy() != null ? config.proxy() : System.getProperty(Proxies.FLAG_PROPERTY),
            null,
            0,
            environment)
        .choose(
            new Origin(server.tls(), server.host().toLowerCase(Locale.ROOT), server.port()), null)
        .ifPresent(options::setProxyOptions);
  }

  ServerUrl server() {
    return server;
  }

  Future<Answer> post(Buffer body) {
    return client.request(new RequestOptions(options)).compose(request -> exchange(request, body));
  }

  /** The status decides. A body that stalls or breaks after it costs only the connection. */
  private Future<Answer> exchange(HttpClientRequest request, Buffer body) {
    Promise<Answer> answer = Promise.promise();
    Future<Answer> head =
        request
            .exceptionHandler(reportedByTheResponse -> {})
            .send(body)
            .map(
                response -> {
                  Answer known =
                      new Answer(
                          response.statusCode(),
                          HttpTimes.retryAfter(response.headers(), Clock.systemUTC()));
                  response.end().onComplete(ended -> answer.tryComplete(known));
                  return known;
                })
            .onFailure(answer::tryFail);
    long timer =
        vertx.setTimer(
            timeoutMillis,
            id -> {
              boolean unused =
                  head.succeeded()
                      ? answer.tryComplete(head.result())
                      : answer.tryFail(new TimeoutException());
              request.reset();
            });
    return answer.future().andThen(settled -> vertx.cancelTimer(timer));
  }
}
