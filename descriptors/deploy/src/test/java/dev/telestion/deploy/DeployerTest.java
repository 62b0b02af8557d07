package dev.telestion.deploy;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.deploy.vertx.EventLoopPool;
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
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class DeployerTest {
  private static final List<String> CALLS = new CopyOnWriteArrayList<>();

  private static final List<Thread> LOOPS = new CopyOnWriteArrayList<>();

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
      LOOPS.add(Thread.currentThread());
      switch (config().getString("mode", "")) {
        case "fail" -> started.fail("no carrier");
        case "hang" -> {}
        case "codec" -> {
          vertx.eventBus().registerDefaultCodec(UUID.class, new Codec("id", (byte) -1));
          started.complete();
        }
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
    LOOPS.clear();
    vertx.close().toCompletionStage().toCompletableFuture().get(30, SECONDS);
  }

  private MemberRun start(String fields) throws IOException {
    try (Plan plan = plan(fields)) {
      return deployer.start(plan.members().get(0), new Owner("it"));
    }
  }

  private Plan plan(String fields) throws IOException {
    Files.writeString(
        dir.resolve("it.json"),
        "{" + fields.replace("PROBE", Probe.class.getName()).replace('\'', '"') + "}");
    Resolver resolver =
        new Resolver(List.of(dir.toString()), System.getenv(), named -> null, Runtimes.NONE);
    return resolver.resolve(
        ResolveRequest.of(Identifier.parse("service:it"), List.of(), ServiceOptions.NONE),
        VersionPolicy.PUBLISHED);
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

  @Test
  void aProgramFiltersTheBusAndWorksOffItsFramesAtTheStop() throws Exception {
    List<String> heard = new CopyOnWriteArrayList<>();
    vertx.eventBus().consumer("out", message -> heard.add(message.body().toString()));
    MemberRun run =
        start("'main': 'exec:tr', 'args': ['a-z', 'A-Z'], 'stdin': 'in', 'stdout': 'out'");
    run.started().get(30, SECONDS);
    for (String word : List.of("liftoff", "apogee")) {
      vertx
          .eventBus()
          .request("in", word)
          .toCompletionStage()
          .toCompletableFuture()
          .get(30, SECONDS);
    }

    run.stop().get(30, SECONDS);

    await().untilAsserted(() -> assertThat(heard).containsExactly("LIFTOFF", "APOGEE"));
  }

  @Test
  void aProgramThatIgnoresItsSignalEndsOnlyWhenItIsKilled() throws Exception {
    Files.writeString(
        dir.resolve("deaf.sh"), "trap 'touch signalled' TERM; echo up; while :; do sleep 1; done");
    MemberRun run =
        start(
            "'main': 'exec:sh', 'args': ['deaf.sh'], 'workingDir': '"
                + dir
                + "', 'ready': {'log': 'up'}");
    run.started().get(30, SECONDS);

    CompletableFuture<Void> stopped = run.stop();
    await().until(() -> Files.exists(dir.resolve("signalled")));
    assertThat(stopped).isNotDone();

    run.kill().get(30, SECONDS);
    assertThat(stopped).succeedsWithin(30, SECONDS);
  }

  @Test
  void anUnsupervisedPlanStopsWhatHasStartedIfALaterMemberDoesNot() throws Exception {
    List<String> failed = new ArrayList<>();
    try (Plan plan =
        plan(
            "'services': {'a': {'main': 'PROBE'}, 'b': {'main': 'PROBE', 'after': ['a'], 'options': {'config': {'mode': 'fail'}}}}")) {
      assertThatThrownBy(
              () ->
                  UnsupervisedPlan.start(
                      plan,
                      deployer,
                      member -> new Owner(member.name()),
                      member -> failed.add(member.name())))
          .hasMessageContaining("no carrier");
    }

    assertThat(failed).containsExactly("b");
    assertThat(CALLS).containsExactly("start", "start", "stop");
  }

  @Test
  void aVerticleWithACodecOfItsOwnCanStartAgain() throws Exception {
    for (int i = 0; i < 2; i++) {
      MemberRun run = start("'main': 'PROBE', 'options': {'config': {'mode': 'codec'}}");
      run.started().get(30, SECONDS);
      run.stop().get(30, SECONDS);
    }

    assertThat(CALLS).containsExactly("start", "stop", "start", "stop");
  }

  @Test
  void eachMemberGetsAnEventLoopOfItsOwnWhichEndsWithIt() throws Exception {
    EventLoopPool.install(vertx, EventLoopPool.USUAL_LIMIT);
    List<MemberRun> runs = List.of(start("'main': 'PROBE'"), start("'main': 'PROBE'"));
    for (MemberRun run : runs) {
      run.started().get(30, SECONDS);
    }
    assertThat(LOOPS).hasSize(2).doesNotHaveDuplicates();

    for (MemberRun run : runs) {
      run.stop().get(30, SECONDS);
    }

    await().until(() -> LOOPS.stream().noneMatch(Thread::isAlive));
  }

  private record Codec(String name, byte systemCodecID) implements MessageCodec<UUID, UUID> {
    @Override
    public void encodeToWire(Buffer buffer, UUID id) {
      buffer.appendString(id.toString());
    }

    @Override
    public UUID decodeFromWire(int position, Buffer buffer) {
      return UUID.fromString(buffer.getString(position, position + 36));
    }

    @Override
    public UUID transform(UUID id) {
      return id;
    }
  }
}
