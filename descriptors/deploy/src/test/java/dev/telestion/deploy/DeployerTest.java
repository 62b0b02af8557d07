package dev.telestion.deploy;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.VersionPolicy;
import dev.telestion.resolver.spi.Runtimes;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class DeployerTest {
  private static final List<String> CALLS = new CopyOnWriteArrayList<>();

  @TempDir Path dir;
  private final Vertx vertx = Vertx.vertx();
  private final Deployer deployer = new Deployer(vertx, null);

  public static final class Probe extends AbstractVerticle {
    @Override
    public void start(Promise<Void> started) {
      vertx
          .eventBus()
          .consumer("probe", message -> message.reply(DeploymentTree.ownerOf(context).name()));
      CALLS.add("start");
      switch (config().getString("mode", "")) {
        case "fail" -> started.fail("no carrier");
        case "hang" -> {}
        default -> started.complete();
      }
    }

    @Override
    public void stop() {
      CALLS.add("stop");
    }
  }

  private record Owner(String name) implements OwningService {
    @Override
    public void fail(Throwable cause) {}
  }

  @AfterEach
  void close() throws Exception {
    CALLS.clear();
    vertx.close().toCompletionStage().toCompletableFuture().get(30, SECONDS);
  }

  private MemberRun start(String fields) throws IOException {
    Files.writeString(
        dir.resolve("it.json"),
        "{" + fields.replace("PROBE", Probe.class.getName()).replace('\'', '"') + "}");
    Resolver resolver =
        new Resolver(List.of(dir.toString()), System.getenv(), named -> null, Runtimes.NONE);
    try (Plan plan =
        resolver.resolve(
            ResolveRequest.of(Identifier.parse("service:it"), List.of(), ServiceOptions.NONE),
            VersionPolicy.PUBLISHED)) {
      return deployer.start(plan.members().get(0), new Owner("it"));
    }
  }

  private Object ask() throws Exception {
    return vertx
        .eventBus()
        .request("probe", "")
        .toCompletionStage()
        .toCompletableFuture()
        .get(30, SECONDS)
        .body();
  }

  @Test
  void eachInstanceStartsAndStopsUnderItsOwner() throws Exception {
    MemberRun run = start("'main': 'PROBE', 'options': {'instances': 2}");
    run.started().get(30, SECONDS);
    assertThat(ask()).isEqualTo("it");
    run.stop().get(30, SECONDS);
    assertThat(CALLS).containsExactly("start", "start", "stop", "stop");
  }

  @Test
  void aVerticleThatDidNotStartIsNotStoppedButLosesItsConsumers() throws Exception {
    MemberRun run = start("'main': 'PROBE', 'options': {'config': {'mode': 'fail'}}");
    assertThatThrownBy(() -> run.started().get(30, SECONDS)).hasMessageContaining("no carrier");
    run.stop().get(30, SECONDS);
    assertThat(CALLS).containsExactly("start");
    assertThatThrownBy(this::ask).hasMessageContaining("No handlers");
  }

  @Test
  void aVerticleThatHangsInItsStartCanBeKilled() throws Exception {
    MemberRun run = start("'main': 'PROBE', 'options': {'config': {'mode': 'hang'}}");
    await().until(() -> CALLS.contains("start"));
    run.kill().get(30, SECONDS);
    assertThatThrownBy(this::ask).hasMessageContaining("No handlers");
  }

  @Test
  void aProgramGetsItsConfigAndReportsItsEnd() throws Exception {
    MemberRun run =
        start(
            "'main': 'exec:sh', 'args': ['-c', 'echo $WORD; exit 3'], 'options': {'config': {'WORD': 'apogee'}}");
    assertThatThrownBy(() -> run.ended().get(30, SECONDS))
        .hasMessageContainingAll("code 3", "apogee");
    run.stop().get(30, SECONDS);
  }

  @Test
  void aProgramThatEndsBeforeItIsReadyHasNotStarted() throws Exception {
    MemberRun run = start("'main': 'exec:true', 'ready': {'log': 'listening'}");
    assertThatThrownBy(() -> run.started().get(30, SECONDS))
        .hasMessageContaining("before it was ready");
    run.stop().get(30, SECONDS);
  }
}
