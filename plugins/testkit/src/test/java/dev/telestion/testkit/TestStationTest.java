package dev.telestion.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.testkit.Doubler.Reading;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.junit5.VertxExtension;
import io.vertx.junit5.VertxTestContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(VertxExtension.class)
class TestStationTest {
  private static final JsonObject TWICE = JsonObject.of("FACTOR", "2");

  @Test
  void aDescriptorIsDeployedInOneLine(Vertx vertx, VertxTestContext test) {
    TestStation.on(vertx, test).deploy("service:doubler", TWICE);

    vertx
        .eventBus()
        .consumer(
            "scaled",
            message ->
                test.verify(
                    () -> {
                      assertThat(message.body()).isEqualTo(JsonObject.of("value", 50));
                      test.completeNow();
                    }));
    vertx.eventBus().publish("scale", new Reading(4).json());
  }

  @Test
  void aStacksMembersGetTheirOwnConfiguration(Vertx vertx, @TempDir Path folder)
      throws IOException {
    Files.writeString(
        folder.resolve("pair.json"),
        """
        {"services": {"a": {"main": "service:doubler"}, "b": {"main": "service:doubler", "after": ["a"]}}}""");
    TestStation station = TestStation.on(vertx).withServicePath(folder);
    Inbox scaled = station.inbox("scaled");
    station.deploy(
        "service:pair",
        JsonObject.of("FACTOR", 2, "services", JsonObject.of("b", JsonObject.of("FACTOR", 3))));

    vertx.eventBus().publish("scale", new Reading(100).json());

    assertThat(List.of(scaled.next(Reading.class), scaled.next(Reading.class)))
        .containsExactlyInAnyOrder(new Reading(2), new Reading(3));
  }

  @Test
  void badConfigurationIsRefusedAsByTheLauncher(Vertx vertx) {
    TestStation station = TestStation.on(vertx);

    assertThatThrownBy(() -> station.deploy("service:doubler", JsonObject.of("FACTOR", "0")))
        .hasMessageContainingAll("FACTOR", "the test's config");
    assertThatThrownBy(() -> station.deploy("service:doubler"))
        .hasMessageContaining("missing FACTOR");
  }

  @Test
  void badBodiesAndUncaughtExceptionsCountAsErrors(Vertx vertx) {
    VertxTestContext test = new VertxTestContext();
    DeployedService service = TestStation.on(vertx, test).deploy("service:doubler", TWICE);

    vertx.eventBus().publish("scale", "not json").publish("scale", new Reading(0).json());

    await().until(test::failed);
    assertThat(test.causeOfFailure()).isInstanceOf(ArithmeticException.class);
    assertThat(service.errors())
        .satisfiesExactly(
            first -> assertThat(first).contains("not JSON"),
            second -> assertThat(second).contains("by zero"));
  }

  @Test
  void healthAndFailureReachTheTest(Vertx vertx) {
    DeployedService service = TestStation.on(vertx).deploy("service:doubler", TWICE);
    assertThat(service.checkHealth()).isEmpty();

    vertx.eventBus().publish("sicken", null).publish("fail", null);

    assertThat(service.awaitFailure()).hasMessage("no antenna");
    assertThat(service.checkHealth().orElseThrow()).hasMessage("sick");
  }

  @Test
  void theDataFolderGoesWithVertx() {
    Vertx vertx = Vertx.vertx();
    Path data = TestStation.on(vertx).dataDir();
    assertThat(data).isDirectory();

    vertx.close().toCompletionStage().toCompletableFuture().join();

    assertThat(data).doesNotExist();
  }
}
