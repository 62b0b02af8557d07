package dev.telestion.api;

import static dev.telestion.api.PlainVertx.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlowTest {
  private static final int FRAME = 1024;

  /** Three times what a queue may hold. */
  private static final int FLOOD = 50_000;

  @RegisterExtension final PlainVertx plain = new PlainVertx();
  private final PlainVertx.Traits source = plain.deploy(new PlainVertx.Traits());
  private final PlainVertx.Traits sink = plain.deploy(new PlainVertx.Traits());
  private final AtomicInteger sent = new AtomicInteger();
  private final List<Integer> received = Collections.synchronizedList(new ArrayList<>());

  private static Buffer frame(int number) {
    return Buffer.buffer(new byte[FRAME]).setInt(0, number);
  }

  private static List<Integer> upTo(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  private void pump(Outlet outlet) {
    while (sent.get() < FLOOD && !outlet.isFull()) {
      outlet.publish(frame(sent.getAndIncrement()));
    }
    if (sent.get() < FLOOD) {
      outlet.whenReady(() -> pump(outlet));
    }
  }

  private void assertAllArrive() {
    await().atMost(Duration.ofSeconds(30)).until(() -> received.size() >= FLOOD);
    assertThat(received).isEqualTo(upTo(FLOOD));
  }

  @Test
  void aPausedInletHoldsTheSourceBackAndLosesNothing() {
    Inlet inlet = sink.inlet("tm", frame -> received.add(frame.bytes().getInt(0)));
    inlet.pause();

    pump(source.outlet("tm"));
    assertThat(sent.get()).isLessThan(1100);
    inlet.resume();

    assertAllArrive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"EVENT_LOOP", "WORKER"})
  void aSlowPlainConsumerHoldsTheSourceBackToo(ThreadingModel model) {
    CompletableFuture<Void> gate = new CompletableFuture<>();
    plain
        .deploy(new PlainVertx.Traits(), new DeploymentOptions().setThreadingModel(model))
        .<Buffer>register(
            "tm",
            message -> {
              gate.join();
              received.add(message.body().getInt(0));
            });

    pump(source.outlet("tm"));
    int beforeTheGate = sent.get();
    gate.complete(null);

    assertThat(beforeTheGate).isLessThan(1100);
    assertAllArrive();
  }

  @Test
  void inletsAndPlainConsumersEachGetEveryMessageOnce() {
    List<Object> atInlet = new CopyOnWriteArrayList<>();
    List<Object> atConsumer = new CopyOnWriteArrayList<>();
    sink.inlet("tm", frame -> atInlet.add(frame.body() + " " + frame.header("k")));
    Outlet outlet = source.outlet("tm");
    outlet.publish("early");
    sink.register(
        "tm", message -> atConsumer.add(message.body() + " " + message.headers().get("k")));

    outlet.publish("outlet", Map.of("k", "1"));
    source.publish("tm", "plain", new DeliveryOptions().addHeader("k", "2"));

    await()
        .untilAsserted(
            () -> assertThat(atInlet).containsExactly("early null", "outlet 1", "plain 2"));
    await().untilAsserted(() -> assertThat(atConsumer).containsExactly("outlet 1", "plain 2"));
  }

  @Test
  void aStalledInletStopsHoldingBackALiveSourceButNotAPatientOne() {
    Inlet stalled = sink.inlet("tm", frame -> {});
    stalled.pause();
    sink.inlet("tm", frame -> received.add(frame.bytes().getInt(0)));

    pump(source.outlet("tm"));

    assertAllArrive();
    assertThat(source.patientOutlet("tm").isFull()).isTrue();
  }

  @Test
  void anOverflowingInletKeepsTheOldestAndRefusesRequests() {
    Inlet inlet = sink.inlet("tm", frame -> received.add(frame.bytes().getInt(0)));
    inlet.pause();
    IntStream.range(0, FLOOD).forEach(i -> source.publish("tm", frame(i)));

    assertThatThrownBy(() -> join(source.request("tm", frame(0)))).hasMessageContaining("is full");
    inlet.resume();
    join(inlet.close());
    assertThat(received).hasSizeBetween(13_000, 16_384).isEqualTo(upTo(received.size()));
  }

  @Test
  void whatIsQueuedAtTheStopIsHandledBeforeOnStop() {
    class Sink extends TelestionVerticle<NoConfiguration> implements WithFlow {
      volatile int atStop;

      @Override
      public void onStop() {
        atStop = received.size();
      }
    }
    Sink service = plain.deploy(new Sink());
    service.inlet("tm", frame -> received.add(frame.bytes().getInt(0)));
    Outlet outlet = source.outlet("tm");
    IntStream.range(0, 10_000).forEach(i -> outlet.publish(frame(i)));

    plain.undeploy(service);

    assertThat(service.atStop).isEqualTo(10_000);
  }
}
