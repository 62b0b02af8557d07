package dev.telestion.services.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.ServerUrl;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.HttpResponse;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import io.vertx.ext.web.codec.BodyCodec;
import java.util.Base64;
import java.util.Objects;

/** POSTs bodies to one URL. */
final class Poster {
  private final ServerUrl server;
  private final HttpRequest<Void> request;

  Poster(Vertx vertx, HttpForwarder.Config config) {
    server =
        ServerUrl.parse(
            config.url(),
            ServerUrl.Scheme.plain("http", 80),
            ServerUrl.Scheme.secure("https", 443));
    WebClientOptions options =
        new WebClientOptions()
            .setUserAgent("telestion")
            // A redirect can turn the POST into a GET, whose success would lose the message.
            .setFollowRedirects(false)
            .setConnectTimeout((int) Math.min(config.timeout().toMillis(), Integer.MAX_VALUE));
    server.secure(options, config.caCert());
    request =
        WebClient.create(vertx, options)
            .post(server.port(), server.host(), server.pathAndQuery())
            .timeout(config.timeout().toMillis())
            .putHeader("Content-Type", "application/octet-stream")
            .as(BodyCodec.none());
    if (server.user() != null) {
      byte[] login =
          (server.user() + ":" + Objects.toString(server.password(), "")).getBytes(UTF_8);
      request.putHeader("Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
    }
    config.headers().forEach(this::putHeader);
  }

  ServerUrl server() {
    return server;
  }

  /** Gives the response's status. */
  Future<Integer> post(Buffer body) {
    return request.sendBuffer(body).map(HttpResponse::statusCode);
  }

  private void putHeader(String name, String value) {
    if (!name.matches("[\\w!#$%&'*+.^`|~-]+") || !value.matches("[\\t -~]*")) {
      throw new ServiceFailure("headers: the name or value of '" + name + "' is not valid in HTTP");
    }
    request.putHeader(name, value);
  }
}
