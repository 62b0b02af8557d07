package dev.telestion.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.api.NatsMessage;
import dev.telestion.api.WithNats;
import dev.telestion.api.WithSharedData;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.core.shareddata.Shareable;
import io.vertx.ext.reactivestreams.ReactiveReadStream;
import io.vertx.junit5.VertxExtension;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** The trait needs a host, so its tests live with the kit. */
@ExtendWith(VertxExtension.class)
public class WithNatsTest {
  @AutoClose private final LocalServer broker = LocalServer.nats().start();
  private final List<String> received = Collections.synchronizedList(new ArrayList<>());
  private Vertx vertx;
  private TestStation station;
  private DeployedService service;
  private Client client;

  /** Hands itself to the test. */
  public static class Client extends AbstractVerticle
      implements WithNats, WithSharedData, Shareable {
    @Override
    public void start() {
      localMap("clients").put("latest", this);
    }
  }

  @BeforeEach
  void deploy(Vertx vertx) {
    this.vertx = vertx;
    station = TestStation.on(vertx).withNats(broker.address());
    client = another();
  }

  private Client another() {
    service = station.deploy(Client.class.getName());
    return (Client) vertx.sharedData().getLocalMap("clients").get("latest");
  }

  private static <T> T join(Future<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }

  private static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  @Test
  void aRequestIsAnsweredOnTheSubscribersContext() {
    client.natsSubscribe(
        "ask.*",
        request ->
            request.reply(
                request.subject()
                    + " "
                    + request.body()
                    + " "
                    + Vertx.currentContext().deploymentID()));

    assertThat(join(client.natsRequest("ask.me", JsonObject.of("a", 1))).body())
        .hasToString("ask.me {\"a\":1} " + client.deploymentID());
  }

  @Test
  void aRequestFailsIfNobodySubscribesOrAnswers() {
    client.natsSubscribe("mute", request -> {});

    assertThatThrownBy(() -> join(client.natsRequest("void", "")))
        .hasMessageContaining("Nobody answers requests to void");
    assertThatThrownBy(() -> join(client.natsRequest("mute", "", Duration.ofMillis(50))))
        .hasMessageContaining("No reply from mute within 50 ms");
  }

  @Test
  void aQueueGroupSharesTheLoadAndAStoppedMemberLeavesIt() {
    List<String> second = new CopyOnWriteArrayList<>();
    Client other = another();
    client.natsSubscribe(
        "jobs", client.natsQueueGroup(), job -> received.add(job.body().toString()));
    other.natsSubscribe("jobs", other.natsQueueGroup(), job -> second.add(job.body().toString()));
    join(other.natsFlush());

    numbers(200).forEach(job -> client.natsPublish("jobs", job));
    await().until(() -> received.size() + second.size() == 200);
    assertThat(received).isNotEmpty().doesNotContainAnyElementsOf(second);

    service.stop();
    received.clear();
    numbers(200).forEach(job -> client.natsPublish("jobs", job));
    await().until(() -> received.equals(numbers(200)));
  }

  @Test
  void aPublisherGivesOnlyWhatIsAskedForAndCompletesAtTheStop() {
    CompletableFuture<Subscription> subscription = new CompletableFuture<>();
    client
        .natsPublisher("tm")
        .subscribe(
            new Subscriber<>() {
              @Override
              public void onSubscribe(Subscription given) {
                subscription.complete(given);
              }

              @Override
              public void onNext(NatsMessage message) {
                received.add(message.body().toString());
              }

              @Override
              public void onError(Throwable cause) {
                received.add(cause.toString());
              }

              @Override
              public void onComplete() {
                received.add("end");
              }
            });
    AtomicInteger witnessed = new AtomicInteger();
    client.natsSubscribe("tm", message -> witnessed.incrementAndGet());
    subscription.join().request(3);
    numbers(100).forEach(number -> client.natsPublish("tm", number));

    await().until(() -> witnessed.get() == 100 && received.size() >= 3);
    assertThat(received).isEqualTo(numbers(3));

    subscription.join().request(Long.MAX_VALUE);
    subscription.join().request(Long.MAX_VALUE);
    await().until(() -> received.equals(numbers(100)));
    service.stop();
    await().until(() -> received.contains("end"));
  }

  @Test
  void aSubscriberStopsAskingWhileTheBrokerIsSilentAndLosesNothing() {
    // More than the socket's buffers hold, and less than the receiver's bounded queue.
    int count = 9_000;
    AtomicInteger emitted = new AtomicInteger();
    ReactiveReadStream<NatsMessage> stream = ReactiveReadStream.readStream(64);
    stream.handler(message -> received.add(Integer.toString(message.body().getInt(0))));
    client.natsPublisher("tm").subscribe(stream);
    join(client.natsFlush());
    broker.freeze();
    Subscriber<Buffer> subscriber = client.natsSubscriber("tm");

    subscriber.onSubscribe(
        new Subscription() {
          @Override
          public void request(long n) {
            for (long i = 0; i < n && emitted.get() < count; i++) {
              subscriber.onNext(Buffer.buffer(new byte[1536]).setInt(0, emitted.getAndIncrement()));
            }
          }

          @Override
          public void cancel() {}
        });

    await().until(client::natsIsFull);
    assertThat(emitted.get()).isLessThan(count);
    broker.thaw();
    await().until(() -> received.size() == count);
    assertThat(received).isEqualTo(numbers(count));
  }

  @Test
  void withoutABrokerTheQueueIsBoundedAndEveryDropIsCounted() {
    broker.freeze();
    byte[] large = new byte[512 << 10];

    IntStream.range(0, 200).forEach(i -> client.natsPublish("tm", large));

    assertThat(service.drops()).isBetween(130L, 168L);
    broker.thaw();
  }

  @Test
  void aMessageTooLargeForTheServerIsCountedAndTheNextOnePasses() {
    client.natsSubscribe("tm", message -> received.add(message.body().toString()));

    client.natsPublish("tm", new byte[2 << 20]);
    client.natsPublish("tm", "small");

    await().until(() -> received.equals(List.of("small")));
    assertThat(service.drops()).isEqualTo(1);
  }
}
