package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.TestCa;
import dev.telestion.testkit.LocalServer;
import io.nats.client.Connection;
import io.nats.client.ErrorListener;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The launcher against a real NATS server. */
class BusIT extends Lab {
  private static final String WORKER =
      """
      import dev.telestion.api.*;
      public class Worker extends TelestionVerticle<Worker.Config> implements WithNats {
        public record Config(String TAG) {}
        public record Job(int number) implements JsonMessage {}
        @Override public void onStart(io.vertx.core.Promise<Void> started) {
          natsSubscribe("jobs", natsQueueGroup(), message ->
              JsonMessage.on(Job.class, message.body(), job -> message.reply(getConfig().TAG())));
          natsFlush().onSuccess(flushed -> System.out.println("subscribed")).onComplete(started);
        }
      }""";

  @AutoClose private final LocalServer broker = LocalServer.nats();
  private Connection client;

  @AfterEach
  void disconnect() throws InterruptedException {
    if (client != null) {
      client.close();
    }
  }

  private void connect() throws Exception {
    disconnect();
    client =
        Nats.connect(
            Options.builder()
                .server(broker.address())
                .noReconnect()
                .errorListener(new ErrorListener() {})
                .build());
  }

  private Launch worker(String tag, String patience) {
    Classes.compile("Worker", WORKER).forEach(this::write);
    return telestion(
        "run",
        "Worker",
        "--TAG",
        tag,
        "--NATS_URL",
        broker.address(),
        "--SERVICE_NAME",
        "station",
        "--DATA_DIR",
        "data",
        "--nats-wait",
        patience);
  }

  /** The reply, or "none". */
  private String ask(String subject, String body) throws InterruptedException {
    io.nats.client.Message reply =
        client.request(subject, body.getBytes(UTF_8), Duration.ofSeconds(5));
    return reply == null ? "none" : new String(reply.getData(), UTF_8);
  }

  private Set<String> whoAnswersJobs() throws InterruptedException {
    Set<String> tags = new HashSet<>();
    for (int i = 0; i < 100; i++) {
      tags.add(ask("jobs", "{\"number\": " + i + "}"));
    }
    return tags;
  }

  private boolean healthShowsErrors(int count) throws InterruptedException {
    return ask("__telestion__.health", "")
        .equals("{\"name\":\"station\",\"errors\":" + count + "}");
  }

  @Test
  void replicasShareASubjectAndOneOutlivesTheOther() throws Exception {
    broker.start();
    Launch east = worker("east", "1m");
    Launch west = worker("west", "1m");
    east.says("subscribed");
    west.says("subscribed");
    connect();

    assertThat(whoAnswersJobs()).containsExactlyInAnyOrder("east", "west");
    assertThat(client.getStatistics().getInMsgs()).as("one reply to each").isEqualTo(100);

    east.kill();
    west.until("all jobs answered", () -> whoAnswersJobs().equals(Set.of("west")));
  }

  @Test
  void aLateBrokerIsAwaitedAndARestartedOneRejoined() throws Exception {
    Launch launch = worker("east", "1m").says("Waiting for NATS");
    broker.start();
    launch.says("subscribed");

    broker.close();
    launch.says("Lost NATS");
    broker.start();
    connect();

    launch.until("all jobs answered", () -> whoAnswersJobs().equals(Set.of("east")));
    launch.until("the outage counted", () -> healthShowsErrors(1));
    client.publish("jobs", "not json".getBytes(UTF_8));
    launch.until("the bad job counted", () -> healthShowsErrors(2));
    assertThat(launch.stop().stderr()).containsOnlyOnce("Lost NATS").contains("it is not JSON");
  }

  @Test
  void aBrokerThatAcceptsAndStaysSilentEndsTheWait() {
    broker.start().freeze();

    worker("east", "1s").fails(11, "NATS", broker.address(), "no answer");
  }

  @Test
  void aBrokerThatFallsSilentIsGivenUpAndRejoined() throws Exception {
    broker.start();
    Launch launch = worker("east", "1m").says("subscribed");

    broker.freeze();
    launch.says("Lost NATS");
    broker.thaw();
    connect();

    launch.until("all jobs answered", () -> whoAnswersJobs().equals(Set.of("east")));
    broker.freeze();
    launch.stop();
  }

  private Launch join(String url, Object... more) {
    List<Object> line = new ArrayList<>(List.of("run", "service:hello", "--NATS_URL", url));
    line.addAll(List.of("--SERVICE_NAME=s", "--DATA_DIR=data", "--nats-wait=3s"));
    line.addAll(List.of(more));
    return telestion(line.toArray());
  }

  @Test
  void tlsChecksTheAuthorityAndTheHostNameAndShowsAClientCertificate() {
    try (LocalServer server =
        LocalServer.nats(
                "--tlsverify",
                "--tlscert=" + TestCa.HOST_CERTIFICATE,
                "--tlskey=" + TestCa.HOST_KEY,
                "--tlscacert=" + TestCa.CERTIFICATE)
            .start()) {
      String url = "tls://" + server.address();
      String authority = "--ca-cert=" + TestCa.CERTIFICATE;
      String certificate = "--NATS_CERT=" + TestCa.HOST_CERTIFICATE;
      String key = "--NATS_KEY=" + TestCa.HOST_KEY;

      join(url, authority, certificate, key).says("Hello").stop();
      join(url, certificate, key).fails(11, "not accepted", "--ca-cert");
      join("tls://localhost:" + server.port(), authority, certificate, key)
          .fails(11, "not accepted", "localhost");
      join(url, authority).fails(11);
    }
  }

  @Test
  void whatTheServerForbidsIsCounted() {
    Path rules =
        write(
            "nats.conf",
            "authorization { users = [{user: u, password: hunter2, permissions: {publish: {deny: ['tc']}}}] }");
    try (LocalServer server = LocalServer.nats("-c", rules.toString()).start()) {
      String station =
          stack(
              "'bridge': {'main': 'service:telestion.nats', 'options': {'config': {'publish': {'up': 'tc'}}}}");
      Launch launch =
          telestion("run", station, "--dev", "--NATS_URL=nats://u:hunter2@" + server.address())
              .says("[bridge] Started");

      telestion("send", "up", "fire").succeeds();

      await().until(() -> statusOf("bridge").getInteger("drops") == 1);
      assertThat(launch.stop().stderr()).contains("tc").doesNotContain("hunter2");
    }
  }
}
