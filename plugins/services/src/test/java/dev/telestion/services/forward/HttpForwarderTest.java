package dev.telestion.services.forward;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.LocalServer;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpForwarderTest extends StationTest {
  private static final int SILENCE = 0;

  private final int port = LocalServer.freePort();
  private final List<Buffer> accepted = new CopyOnWriteArrayList<>();
  private final List<HttpServerRequest> requests = new CopyOnWriteArrayList<>();
  private volatile ToIntFunction<Buffer> status = body -> 204;

  private void serve() {
    serve(new HttpServerOptions());
  }

  private void serve(HttpServerOptions options) {
    vertx
        .createHttpServer(options)
        .requestHandler(request -> request.body().onSuccess(body -> answer(request, body)))
        .listen(port, "127.0.0.1")
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  private void answer(HttpServerRequest request, Buffer body) {
    int code = status.applyAsInt(body);
    requests.add(request);
    if (code == 204) {
      accepted.add(body);
    }
    if (code != SILENCE) {
      request.response().setStatusCode(code).putHeader("Location", "/elsewhere").end();
    }
  }

  private DeployedService forward(Object... pairs) {
    Stream<Object> usual =
        Stream.of("url", "http://127.0.0.1:" + port + "/in", "retryDelay", "50ms");
    return deploy("http-forward", Stream.concat(usual, Stream.of(pairs)).toArray());
  }

  @Test
  void theRequestCarriesTheUrlsLoginAndQueryAndTheHeaders(@TempDir Path folder) throws Exception {
    Path ca = certificate(folder);
    serve(
        new HttpServerOptions()
            .setSsl(true)
            .setKeyCertOptions(
                new PemKeyCertOptions()
                    .setCertPath(ca.toString())
                    .setKeyPath(folder + "/key.pem")));
    forward(
        "url",
        "https://ops:p%40@127.0.0.1:" + port + "/a%2Fb?k=v+w%26",
        "caCert",
        ca.toString(),
        "headers",
        Map.of("content-type", "text/plain"));

    publish("tm", List.of("one"));

    await().until(() -> accepted.size() == 1);
    HttpServerRequest request = requests.get(0);
    assertThat(request.method() + " " + request.uri()).isEqualTo("POST /a%2Fb?k=v+w%26");
    assertThat(request.getHeader("Authorization")).isEqualTo("Basic b3BzOnBA");
    assertThat(request.headers().getAll("Content-Type")).containsExactly("text/plain");
  }

  @Test
  void errorsRedirectsAndSilenceAreRetriedInOrder() {
    Queue<Integer> answers = new ArrayDeque<>(List.of(204, 503, 400, 302, SILENCE, 500, 204, 404));
    status = body -> answers.isEmpty() ? 204 : answers.remove();
    serve();
    DeployedService service = forward("timeout", "500ms");
    List<Buffer> frames = frames(300, 2000);

    publish("tm", frames);

    await().until(() -> accepted.contains(frames.get(299)));
    assertThat(accepted.stream().distinct().toList()).isEqualTo(frames);
    assertThat(service.drops()).isZero();
  }

  @Test
  void theBreakerSparesAFailingServer() {
    status = body -> 503;
    serve();
    forward("retryDelay", "1h");

    publish("tm", frames(10, 10));

    await().during(Duration.ofMillis(500)).until(() -> requests.size() == 3);
  }

  @Test
  void aRestartGoesOnWhereTheLastRunStoppedAndCleansUp() throws IOException {
    List<Buffer> frames = frames(100, 1000);
    status = body -> accepted.size() < 40 ? 204 : 503;
    serve();
    DeployedService first = forward("maxSpoolSize", "100KiB");
    publish("tm", frames);
    await().until(() -> requests.size() > 40);
    first.stop();

    status = body -> 204;
    DeployedService second = forward();

    await().until(() -> accepted.size() >= 100);
    second.stop();
    assertThat(accepted).isEqualTo(frames);
    assertThat(dataFiles(".spool")).isEmpty();
  }

  @Test
  void aFullSpoolKeepsTheOldestAndCountsTheRest() {
    List<Buffer> frames = frames(200, 1000);
    DeployedService service = forward("maxSpoolSize", "32KiB");
    publish("tm", frames);
    service.stop();
    int kept = 200 - (int) service.drops();

    serve();
    forward();

    await().until(() -> accepted.size() == kept);
    assertThat(accepted).hasSizeBetween(40, 90).isEqualTo(frames.subList(0, kept));
  }

  @Test
  void aStatusCanBeSetToSkipAMessage() {
    status = body -> body.toString().equals("bad") ? 422 : 204;
    serve();
    DeployedService service = forward("skipStatuses", List.of(422));

    publish("tm", List.of("bad", "good"));

    await().until(() -> accepted.equals(List.of(Buffer.buffer("good"))));
    assertThat(service.drops()).isEqualTo(1);
  }

  @Test
  void replicasSpoolApartAndOneTakesOverWhatBothLeft() {
    DeployedService first = forward("address", "a");
    DeployedService second = forward("address", "b");
    publish("a", List.of("a1", "a2"));
    publish("b", List.of("b1"));
    first.stop();
    second.stop();

    serve();
    forward();

    await()
        .untilAsserted(
            () -> assertThat(accepted).map(Buffer::toString).containsExactly("a1", "a2", "b1"));
  }

  @Test
  void aSpoolOfVersionOneIsDeliveredFromItsCursorUpToItsTornEnd() throws IOException {
    Path claim = Files.createDirectories(station.dataDir().resolve("spool/test/0"));
    for (String name : List.of("cursor", "0000000000000007.spool")) {
      try (InputStream in = getClass().getResourceAsStream("/version-1/" + name)) {
        Files.copy(in, claim.resolve(name));
      }
    }
    serve();

    DeployedService service = forward();
    publish("tm", List.of("new"));

    await()
        .untilAsserted(
            () ->
                assertThat(accepted)
                    .map(Buffer::toString)
                    .containsExactly("second", "third", "new"));
    assertThat(service.drops()).isEqualTo(1);
  }

  /** Answers each request with the next of these texts, and with the last from then on. */
  private void serveRaw(String... answers) {
    AtomicInteger count = new AtomicInteger();
    vertx
        .createNetServer()
        .connectHandler(
            socket ->
                socket.handler(
                    request -> {
                      if (!request.toString().endsWith("\r\n\r\n")) {
                        accepted.add(request);
                        socket.write(
                            answers[Math.min(count.getAndIncrement(), answers.length - 1)]);
                      }
                    }))
        .listen(port, "127.0.0.1")
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\no",
        "HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 204 No Content\r\n\r\n",
        "HTTP/1.1 204 No Content\r\nCookie: LONG\r\n\r\n"
      })
  void anOddAnswerThatAcceptsAMessageNeitherRepeatsItNorHoldsUpTheNext(String answer) {
    serveRaw(answer.replace("LONG", "x".repeat(100_000)), "HTTP/1.1 204 No Content\r\n\r\n");
    forward("timeout", "1s");

    publish("tm", List.of("first", "second"));

    await().until(() -> accepted.size() >= 2);
    assertThat(accepted.get(1).toString()).endsWith("second");
  }

  @Test
  void retryAfterIsHonoured() {
    serveRaw("HTTP/1.1 429 Too Many Requests\r\nRetry-After: 600\r\nContent-Length: 0\r\n\r\n");
    forward();

    publish("tm", List.of("first"));

    await().during(Duration.ofMillis(700)).until(() -> accepted.size() == 1);
  }

  @Test
  void theProxyOfTheEnvironmentIsUsed() {
    serve();
    forward("url", "http://ingest.invalid/in", "http_proxy", "http://127.0.0.1:" + port);

    publish("tm", List.of("first"));

    await().until(() -> accepted.size() == 1);
    assertThat(requests.get(0).uri()).isEqualTo("http://ingest.invalid/in");
  }
}
