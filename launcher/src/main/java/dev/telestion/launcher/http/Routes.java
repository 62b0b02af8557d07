package dev.telestion.launcher.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.LoggerFactory;

/** Answers the requests. None of them changes anything. */
final class Routes implements Handler<HttpServerRequest> {
  private static final String TEXT = "text/plain";
  private static final String JSON = "application/json";
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
          + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
          + "require-trusted-types-for 'script'";

  private record Asset(String type, String content) {
    static Asset read(String name) {
      String type = requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1)));
      try (InputStream in = Objects.requireNonNull(Routes.class.getResourceAsStream(name))) {
        return new Asset(type, new String(in.readAllBytes(), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "svg", "image/svg+xml", "js", "text/javascript");

  private final Map<String, Asset> assets = new HashMap<>();
  private final Plots plots;
  private final Vertx vertx;
  private final StatusSource readings;
  private final HostCheck hosts;

  Routes(Vertx vertx, StatusSource readings, Plots plots, HostCheck hosts) {
    assets.put("/", Asset.read("index.html"));
    for (String name :
        List.of(
            "style.css",
            "icon.svg",
            "main.js",
            "dom.js",
            "graph.js",
            "rates.js",
            "plots.js",
            "numbers.js",
            "verdict.js")) {
      assets.put("/page/" + name, Asset.read(name));
    }
    for (String name : List.of("uPlot.esm.js", "uPlot.min.css")) {
      assets.put("/page/" + name, Asset.read(UPLOT + name));
    }
    this.plots = plots;
    this.vertx = vertx;
    this.readings = readings;
    this.hosts = hosts;
  }

  @Override
  public void handle(HttpServerRequest request) {
    HttpServerResponse response =
        request
            .response()
            .putHeader("Content-Security-Policy", POLICY)
            .putHeader("X-Content-Type-Options", "nosniff")
            .putHeader("Cache-Control", "no-store");
    if (!hosts.allows(request.getHeader("Host"))) {
      send(response, 403, TEXT, "On loopback, this server answers only as localhost.\n");
    } else if (request.method().equals(HttpMethod.GET)
        || request.method().equals(HttpMethod.HEAD)) {
      get(
          requireNonNullElse(request.path(), ""),
          requireNonNullElse(request.query(), ""),
          response);
    } else {
      send(response.putHeader("Allow", "GET, HEAD"), 405, TEXT, "This server is read-only.\n");
    }
  }

  private void get(String path, String query, HttpServerResponse response) {
    switch (path) {
      case "/healthz" -> send(response, 200, TEXT, "ok\n");
      case "/readyz" -> {
        boolean ready = readings.isReady();
        send(response, ready ? 200 : 503, TEXT, ready ? "ready\n" : "not ready\n");
      }
      case "/status" -> send(response, 200, JSON, readings.status());
      case "/page/data" -> send(response, 200, JSON, readings.pageData());
      case "/page/plots" ->
          Future.fromCompletionStage(
                  plots.since(query.matches("\\d{1,18}") ? Long.parseLong(query) : -1),
                  vertx.getOrCreateContext())
              .onSuccess(json -> send(response, 200, JSON, json))
              .onFailure(failure -> fail(response, "plots", failure));
      case "/metrics" -> scrape(response);
      default -> {
        Asset asset = assets.get(path);
        if (asset == null) {
          send(response, 404, TEXT, "There are /, /healthz, /readyz, /status and /metrics.\n");
        } else {
          send(response, 200, asset.type(), asset.content());
        }
      }
    }
  }

  private void scrape(HttpServerResponse response) {
    vertx
        .executeBlocking(readings::metrics)
        .onSuccess(text -> send(response, 200, TEXT + "; version=0.0.4", text))
        .onFailure(failure -> fail(response, "metrics", failure));
  }

  private static void fail(HttpServerResponse response, String subject, Throwable failure) {
    LoggerFactory.getLogger(Routes.class).error("Cannot collect the {}", subject, failure);
    send(response, 500, TEXT, "Cannot collect the " + subject + ". The log says why.\n");
  }

  private static void send(HttpServerResponse response, int status, String type, String body) {
    response.setStatusCode(status).putHeader("Content-Type", type + "; charset=utf-8").end(body);
  }
}
