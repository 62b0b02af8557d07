package dev.telestion.bus.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.SourceKind;
import dev.telestion.common.Threads;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.json.JsonObject;
import io.vertx.core.metrics.MetricsOptions;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Both ends of the wire, each with a Vert.x of its own. */
class PortTest {
  @TempDir private Path dir;
  private final Vertx launcher = Vertx.vertx();
  private final AtomicLong drops = new AtomicLong();
  private final Mailboxes mailboxes =
      new Mailboxes(launcher, "member", (count, isNoise) -> drops.addAndGet(count));
  private final List<Run> runs = new ArrayList<>();
  private final List<Object> got = new CopyOnWriteArrayList<>();

  /** One run of the member. */
  private final class Run {
    final ConsumerLanes lanes = new ConsumerLanes();
    final Vertx vertx =
        Vertx.builder()
            .with(new VertxOptions().setMetricsOptions(new MetricsOptions().setEnabled(true)))
            .withMetrics(options -> lanes)
            .build();
    final CompletableFuture<Mailboxes.Run> joined = new CompletableFuture<>();
    final CompletableFuture<Void> launcherEnd;
    final SocketChannel socket;
    final LauncherPort port;

    Run() throws IOException {
      try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
        server.bind(UnixDomainSocketAddress.of(dir.resolve("socket" + runs.size())));
        socket = SocketChannel.open(server.getLocalAddress());
        Wire wire = new Wire(server.accept(), 4 << 20);
        port = new LauncherPort(launcher, wire, mailboxes.beginRun(false));
        launcherEnd =
            CompletableFuture.runAsync(
                () -> {
                  for (WireMessage message; (message = wire.receive()) != null; ) {
                    port.receive(message);
                  }
                },
                Threads.perTask("launcher"));
      }
      Threads.start("member", this::serve);
      runs.add(this);
      joined.join();
    }

    private void serve() {
      MemberPort member =
          new MemberPort(
              vertx,
              lanes,
              new Wire(socket, 4 << 20),
              1 << 20,
              (count, reason) -> drops.addAndGet(count));
      InletRelay relay = new InletRelay(vertx, member);
      joined.complete(
          new Mailboxes(vertx, "member", (count, isNoise) -> drops.addAndGet(count))
              .beginRun(false));
      for (WireMessage message; (message = member.next()) != null; ) {
        relay.receive(message);
      }
    }

    /** Deploys a verticle that consumes the addresses, and waits until the launcher knows. */
    void consume(int instances, Handler<Message<Object>> handler, String... addresses) {
      join(
          vertx.deployVerticle(
              () ->
                  new AbstractVerticle() {
                    @Override
                    public void start() {
                      Stream.of(addresses)
                          .forEach(address -> vertx.eventBus().consumer(address, handler));
                    }
                  },
              new DeploymentOptions()
                  .setInstances(instances)
                  .setThreadingModel(ThreadingModel.WORKER)));
      sync();
    }

    /** The launcher has read all that the member has sent so far. */
    void sync() {
      assertThat(failureOf(vertx.eventBus().request("nobody", "")).failureType())
          .isEqualTo(ReplyFailure.NO_HANDLERS);
    }

    void end(boolean inOrder) throws IOException {
      socket.close();
      launcherEnd.join();
      port.close(inOrder);
    }
  }

  @AfterEach
  void close() throws IOException {
    for (Run run : runs) {
      run.socket.close();
      join(run.vertx.close());
    }
    join(launcher.close());
  }

  private static <T> T join(Future<T> future) {
    return future.timeout(30, TimeUnit.SECONDS).toCompletionStage().toCompletableFuture().join();
  }

  private static ReplyException failureOf(Future<?> request) {
    return (ReplyException) catchThrowable(() -> join(request)).getCause();
  }

  private static List<Object> upTo(int count) {
    return IntStream.range(0, count).<Object>mapToObj(number -> number).toList();
  }

  private void publish(String address, List<Object> bodies) {
    bodies.forEach(
        body ->
            AddressDispatchers.of(launcher)
                .get(address)
                .publish(
                    BusMessage.of(address, body, List.of()),
                    SourceKind.LIVE,
                    (count, reason) -> drops.addAndGet(count)));
  }

  @Test
  void aVerticleGetsItsMessagesInOrderAcrossAddresses() throws IOException {
    new Run().consume(1, message -> got.add(message.body()), "even", "odd");

    upTo(5000).forEach(number -> publish((int) number % 2 == 0 ? "even" : "odd", List.of(number)));

    await().until(() -> got.size() == 5000);
    assertThat(got).isEqualTo(upTo(5000));
  }

  @Test
  void eachConsumerTakesItsTurnAtASendAndGetsAPublishOnce() throws IOException {
    new Run().consume(3, message -> got.add("apart " + message.body()), "jobs");
    launcher.eventBus().consumer("jobs", message -> got.add("here " + message.body()));

    upTo(40).forEach(number -> launcher.eventBus().send("jobs", "job"));
    launcher.eventBus().publish("jobs", "news");

    await().until(() -> got.size() >= 44);
    assertThat(got.stream().collect(Collectors.groupingBy(Object::toString, Collectors.counting())))
        .isEqualTo(Map.of("apart job", 30L, "here job", 10L, "apart news", 3L, "here news", 1L));
  }

  @Test
  void repeatedHeadersNullBodiesAndFailuresCrossInBothDirections() throws IOException {
    Run run = new Run();
    Handler<Message<Object>> handler =
        message -> {
          got.add(message.body() + " " + message.headers().getAll("via"));
          message.fail(-42, "no carrier");
        };
    run.consume(1, handler, "apart");
    launcher.eventBus().consumer("here", handler);
    DeliveryOptions twice = new DeliveryOptions().addHeader("via", "a").addHeader("via", "b");

    for (Future<?> request :
        List.of(
            launcher.eventBus().request("apart", null, twice),
            run.vertx.eventBus().request("here", null, twice))) {
      assertThat(failureOf(request))
          .hasMessage("no carrier")
          .returns(-42, ReplyException::failureCode)
          .returns(ReplyFailure.RECIPIENT_FAILURE, ReplyException::failureType);
    }
    join(run.vertx.eventBus().publisher("here", twice).write(null));

    await().untilAsserted(() -> assertThat(got).isEqualTo(Collections.nCopies(3, "null [a, b]")));
  }

  @Test
  void aSlowVerticleDoesNotHoldUpAnotherAndLosesOneMessageInACrash() throws IOException {
    Run first = new Run();
    CompletableFuture<Void> gate = new CompletableFuture<>();
    first.consume(1, message -> gate.join(), "rows");
    first.consume(1, message -> message.reply("up"), "ping");
    publish("rows", upTo(1000));
    assertThat(join(launcher.eventBus().request("ping", "")).body()).isEqualTo("up");

    first.sync();
    long before = drops.get();
    first.end(false);
    gate.complete(null);
    new Run().consume(1, message -> got.add(message.body()), "rows");

    await().until(() -> got.size() == 999);
    assertThat(got).isEqualTo(upTo(1000).subList(1, 1000));
    // The ping was answered, but its confirmation may not have left yet.
    assertThat(drops.get() - before).isBetween(1L, 2L);
  }

  @Test
  void whatAnInletHasNotHandledIsForItsNextRunInAnyProcess() throws IOException {
    Run run = new Run();
    Mailboxes.Run apart = run.joined.join();
    Mailbox inlet = apart.open(List.of("tm"));
    run.sync();
    publish("tm", upTo(100));
    for (int i = 0; i < 10; i++) {
      await().until(() -> inlet.queue().peek() != null);
      inlet.queue().poll().settle();
    }

    run.port.stopForwarding();
    apart.stop();
    Mailboxes.Run next = mailboxes.beginRun(false);
    apart.release(inlet);
    run.sync();
    run.end(true);

    assertThat(next.open(List.of("tm")).queue().takeAll(message -> true))
        .extracting(BusMessage::body)
        .isEqualTo(upTo(100).subList(10, 100));
    assertThat(drops).hasValue(0);
  }

  @Test
  void aMessageThatIsTooHeavyForTheLauncherIsRefusedAndCounted() throws IOException {
    EventBus bus = new Run().vertx.eventBus();
    DeliveryOptions longHeader = new DeliveryOptions().addHeader("note", "x".repeat(1 << 20));

    assertThat(
            List.of(
                bus.request("rows", new byte[2 << 20]),
                bus.request("rows", JsonObject.of("samples", new double[100_000])),
                bus.request("rows", "", longHeader)))
        .allSatisfy(
            request -> assertThat(failureOf(request)).hasMessageContaining("more than 1 MiB"));
    assertThat(drops).hasValue(3);
  }

  @Test
  void aRunThatListensToANewAddressFirstStillGetsTheBacklogOfTheOthers() throws IOException {
    Run first = new Run();
    first.consume(1, message -> {}, "answers.1", "tm");
    first.end(true);
    publish("answers.1", List.of(-1));
    publish("tm", upTo(100));

    new Run().consume(1, message -> got.add(message.body()), "answers.2", "tm");

    await().untilAsserted(() -> assertThat(got).isEqualTo(upTo(100)));
  }
}
