package dev.telestion.api;

import static dev.telestion.api.PlainVertx.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vertx.circuitbreaker.CircuitBreaker;
import io.vertx.circuitbreaker.CircuitBreakerOptions;
import io.vertx.circuitbreaker.CircuitBreakerState;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TraitsTest {
  @RegisterExtension final PlainVertx plain = new PlainVertx();
  private final PlainVertx.Traits traits = plain.deploy(new PlainVertx.Traits());

  record Reading(int value) implements JsonMessage {}

  private void twice(Reading body, Message<JsonObject> message) {
    message.reply(new Reading(2 * body.value()).json());
  }

  @Test
  void aRequestGetsItsDecodedReply() {
    traits.register("twice", this::twice, Reading.class);

    assertThat(join(traits.request("twice", new Reading(21), Reading.class)).body())
        .isEqualTo(new Reading(42));
  }

  @Test
  void optionsCarryHeaders() {
    traits.register(
        "who",
        (body, message) -> message.reply(message.headers().get("from")),
        Reading.class,
        new DeliveryOptions());

    assertThat(
            join(traits.request(
                    "who", new Reading(1), new DeliveryOptions().addHeader("from", "pad")))
                .body())
        .isEqualTo("pad");
  }

  @Test
  void aBodyThatIsNotJsonFailsTheRequest() {
    traits.register("twice", this::twice, Reading.class);

    assertThatThrownBy(() -> join(traits.request("twice", "not json")))
        .cause()
        .isInstanceOfSatisfying(
            ReplyException.class, e -> assertThat(e.failureCode()).isEqualTo(400))
        .hasMessageContaining("it is not JSON");
  }

  @Test
  void aHandlerThatThrowsFailsTheRequest() {
    traits.register(
        "broken",
        message -> {
          throw new IllegalStateException("no antenna");
        });

    assertThatThrownBy(() -> join(traits.request("broken", 1))).hasMessageContaining("no antenna");
  }

  @Test
  void whatTraitsOpenEndsWithTheVerticleEvenIfAnotherThreadOpenedIt() {
    traits.register("twice", this::twice, Reading.class);
    traits.inlet("frames", frame -> {});
    Timing interval = traits.interval(Duration.ofHours(1), id -> {});
    Timing timeout = traits.timeout(Duration.ofHours(1), id -> {});
    List<String> closed = new CopyOnWriteArrayList<>();
    traits.closeAtStop(() -> Future.succeededFuture(closed.add("first")));
    traits.closeAtStop(() -> Future.failedFuture("stuck"));
    traits.closeAtStop(() -> plain.vertx.timer(5).map(v -> closed.add("last")));

    plain.undeploy(traits);

    assertThat(closed).containsExactly("last", "first");
    assertThat(List.of(interval.cancel(), timeout.cancel())).containsOnly(false);
    for (String address : List.of("twice", "frames")) {
      assertThatThrownBy(() -> join(plain.vertx.eventBus().request(address, 1)))
          .hasMessageContaining("No handlers");
    }
  }

  @Test
  void timersRunOnTheVerticlesContext() {
    Promise<String> deployment = Promise.promise();
    traits.timeout(0, id -> deployment.complete(Vertx.currentContext().deploymentID()));

    assertThat(join(deployment.future())).isEqualTo(traits.deploymentID());
  }

  @Test
  void instancesOfAClassShareItsDefaultMaps() {
    PlainVertx.Traits other = plain.deploy(new PlainVertx.Traits());
    traits.defaultLocalMap().put("pass", 17);
    join(traits.defaultRemoteMap().compose(map -> map.put("orbit", 3)));

    assertThat(other.defaultLocalMap().get("pass")).isEqualTo(17);
    Object orbit = join(other.defaultRemoteMap().compose(map -> map.get("orbit")));
    assertThat(orbit).isEqualTo(3);
  }

  @Test
  void aBreakerIsKeptByNameAndOpensAfterItsFailures() {
    CircuitBreaker breaker =
        traits.circuitBreaker("uplink", new CircuitBreakerOptions().setMaxFailures(1));
    assertThatThrownBy(() -> join(breaker.execute(call -> call.fail("down"))))
        .hasMessageContaining("down");

    assertThat(traits.circuitBreaker("uplink").state()).isEqualTo(CircuitBreakerState.OPEN);
    assertThat(traits.circuitBreaker("other").state()).isEqualTo(CircuitBreakerState.CLOSED);
  }

  @Test
  void withoutASupervisorAFailedVerticleIsUndeployed() {
    AbstractVerticle failing =
        plain.deploy(
            new TelestionVerticle<NoConfiguration>() {
              @Override
              public void onStart() {
                reportFailure("no antenna");
              }
            });

    await().until(() -> !plain.vertx.deploymentIDs().contains(failing.deploymentID()));
  }

  @Test
  void withoutNatsItsTraitSaysSo() {
    assertThat(traits.hasNats()).isFalse();
    assertThatThrownBy(() -> traits.natsPublish("a", "b")).hasMessageContaining("NATS_URL");
  }
}
