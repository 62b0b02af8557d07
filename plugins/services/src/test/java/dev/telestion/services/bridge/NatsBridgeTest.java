package dev.telestion.services.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.Inbox;
import dev.telestion.testkit.LocalServer;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NatsBridgeTest extends StationTest {
  @AutoClose private final LocalServer broker = LocalServer.nats().start();

  @BeforeEach
  void connect() {
    station.withNats(broker.address());
  }

  /** What the subject carries, seen through a second bridge. */
  private Inbox watch(String subject) {
    deploy("nats", "subscribe", Map.of(subject, "seen"));
    return station.inbox("seen");
  }

  @Test
  void framesKeepTheirBytesAndOrder() {
    Inbox seen = watch("sat.>");
    deploy("nats", "publish", Map.of("tm", "sat.tm"));
    List<Buffer> frames = frames(2000, 1000);

    publish("tm", frames);

    assertThat(seen.next(frames.size())).isEqualTo(frames);
  }

  @Test
  void anAddressBridgedBothWaysHasNoEcho() {
    Inbox seen = watch("sat.tm");
    Inbox local = station.inbox("tm");
    deploy("nats", "publish", Map.of("tm", "sat.tm"), "subscribe", Map.of("sat.*", "tm"));
    deploy("nats", "publish", Map.of("far", "sat.tm"));

    for (String origin : List.of("tm", "far")) {
      publish(origin, List.of(Buffer.buffer(origin)));
      assertThat(List.of(seen.next(), local.next())).containsOnly(Buffer.buffer(origin));
    }

    assertNothingElseArrives(local, last -> publish("far", List.of(last)));
    assertThat(seen.next()).hasToString("the last");
  }

  @Test
  void twoStationsWithCrossedSubjectsHaveNoLoop() {
    deploy("nats", "publish", Map.of("east", "a"), "subscribe", Map.of("b", "east"));
    deploy("nats", "publish", Map.of("west", "b"), "subscribe", Map.of("a", "west"));
    Inbox east = station.inbox("east");
    Inbox relayed = watch("b");

    publish("east", List.of(Buffer.buffer("once")));

    assertThat(List.of(east.next(), relayed.next())).containsOnly(Buffer.buffer("once"));
    assertNothingElseArrives(east, last -> publish("west", List.of(last)));
  }

  @Test
  void replicasShareASubjectUnlessTheyAskForEveryMessage() {
    deploy("nats", "publish", Map.of("tm", "jobs"));
    for (int i = 0; i < 2; i++) {
      deploy("nats", "subscribe", Map.of("jobs", "shared"));
      deploy("nats", "subscribe", Map.of("jobs", "copied"), "queueGroup", "");
    }
    Inbox shared = station.inbox("shared");
    Inbox copied = station.inbox("copied");
    List<Buffer> frames = frames(100, 10);

    publish("tm", frames);

    assertThat(copied.next(200)).containsAll(frames);
    assertThat(shared.next(100)).containsExactlyInAnyOrderElementsOf(frames);
    assertNothingElseArrives(shared, last -> publish("tm", List.of(last)));
  }

  @Test
  void subscriptionsReturnWithTheBroker() {
    Inbox seen = watch("sat.tm");
    deploy("nats", "publish", Map.of("tm", "sat.tm"));

    broker.close();
    broker.start();

    await()
        .until(
            () -> {
              publish("tm", List.of("again"));
              return seen.size() > 0;
            });
    assertThat(seen.next()).isEqualTo(Buffer.buffer("again"));
  }
}
