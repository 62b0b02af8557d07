package dev.telestion.launcher.supervisor;

import static dev.telestion.launcher.supervisor.FakeStation.member;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.model.Supervision.Restart;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SupervisorTest {
  private static Supervision policy(Restart restart, Long maxRestarts) {
    return new Supervision(restart, maxRestarts, null, null);
  }

  private static Throwable failureOf(CompletableFuture<?> future) {
    assertThat(future).isCompletedExceptionally();
    return Futures.causeOf(catchThrowable(future::join));
  }

  private static void failToStart(FakeStation world, String label) {
    world.onStart =
        run -> {
          boolean unused =
              run.label().equals(label)
                  ? run.started.completeExceptionally(new IllegalStateException("no carrier"))
                  : run.started.complete(null);
        };
  }

  @Test
  void membersStartTogetherAsFarAsAfterAllows() {
    FakeStation world = new FakeStation(member("a1"), member("b1"), member("c1", "a"));
    world.onStart = run -> {};
    assertThat(world.begin().history).containsExactly("start a1", "start b1");
    world.run("a").started.complete(null);
    assertThat(world.settle().history).endsWith("start c1");
    assertThat(world.supervisor.status().ready()).isFalse();
  }

  @Test
  void theStopRunsInReverseEvenAcrossAStoppedMember() {
    FakeStation world = new FakeStation(member("a1"), member("b1", "a"), member("c1", "b")).begin();
    CompletableFuture<String> stopped = world.supervisor.stop("b");
    world.settle().onStop = run -> {};
    assertThat(stopped).isCompleted();
    world.supervisor.stopAll();
    assertThat(world.pass(19_999).history).endsWith("stop b1", "stop c1");
    assertThat(world.pass(1).history).endsWith("stop c1", "kill c1");
    assertThat(world.pass(2_000).history).endsWith("stop a1");
    world.run("a").stopped.complete(null);
    assertThat(failureOf(world.settle().supervisor.outcome()))
        .hasMessage("c did not stop cleanly.");
  }

  @Test
  void aRequiredMemberThatDoesNotStartUnwindsTheStack() {
    FakeStation world = new FakeStation(member("a1"), member("b1", "a"), member("c1", "b"));
    failToStart(world, "b1");
    assertThat(world.begin().history).containsExactly("start a1", "start b1", "stop b1", "stop a1");
    assertThat(failureOf(world.supervisor.outcome()))
        .isInstanceOf(StartException.class)
        .hasMessageContainingAll("b did not start", "no carrier");
  }

  @Test
  void aHungStartIsKilledAtItsTimeOut() {
    FakeStation world = new FakeStation(member("a1"));
    world.onStart = run -> {};
    assertThat(world.begin().pass(59_999).history).containsExactly("start a1");
    assertThat(world.pass(1).history).endsWith("kill a1");
    assertThat(failureOf(world.pass(2_000).supervisor.outcome()))
        .hasMessageContainingAll("a did not start", "60s");
  }

  @Test
  void theBackOffDoublesFrom100MillisecondsTo30Seconds() {
    FakeStation world = new FakeStation(member("a1")).begin();
    for (long delay :
        List.of(
            100L, 200L, 400L, 800L, 1_600L, 3_200L, 6_400L, 12_800L, 25_600L, 30_000L, 30_000L)) {
      world.crash("a");
      assertThat(world.pass(delay - 1).status("a").state()).isEqualTo(State.BACKOFF);
      assertThat(world.pass(1).status("a").state()).isEqualTo(State.RUNNING);
    }
    assertThat(world.status("a").counters().restarts()).isEqualTo(11);
  }

  @Test
  void theBackOffCountsFromTheFailure() {
    FakeStation world = new FakeStation(member("a1")).begin();
    world.onStop = run -> {};
    world.crash("a");
    world.pass(60).run("a").stopped.complete(null);
    assertThat(world.pass(39).status("a").state()).isEqualTo(State.BACKOFF);
    assertThat(world.pass(1).status("a").state()).isEqualTo(State.RUNNING);
  }

  @Test
  void maxRestartsCountsAnewAfterFiveMinutesOfRunning() {
    FakeStation world = new FakeStation(member("a1", false, policy(null, 1L))).begin();
    world.crash("a");
    world.pass(100 + 300_000).crash("a");
    assertThat(world.pass(100 + 299_999).status("a").state()).isEqualTo(State.RUNNING);
    world.crash("a");
    assertThat(failureOf(world.supervisor.outcome()))
        .isInstanceOf(ServiceFailure.class)
        .hasMessageContainingAll("a failed", "maxRestarts");
  }

  @Test
  void underNeverOnlyARequiredMemberTakesTheStackDown() {
    FakeStation world =
        new FakeStation(
                member("a1", true, policy(Restart.NEVER, null)),
                member("b1", false, policy(Restart.NEVER, null)))
            .begin();
    world.crash("a");
    assertThat(world.pass(60_000).status("a").state()).isEqualTo(State.FAILED);
    assertThat(world.supervisor.status().ready()).isTrue();
    world.crash("b");
    assertThat(failureOf(world.supervisor.outcome())).hasMessageContaining("never");
  }

  @Test
  void theStationEndsWhenAllHaveFinishedButNotWhenOneWasStopped() {
    FakeStation world = new FakeStation(member("a1"), member("b1")).begin();
    world.run("a").ended.complete(null);
    CompletableFuture<String> stopped = world.supervisor.stop("b");
    assertThat(world.pass(60_000).supervisor.outcome()).isNotDone();
    CompletableFuture<String> started = world.supervisor.start("b");
    world.settle().run("b").ended.complete(null);
    assertThat(List.of(stopped, started, world.settle().supervisor.outcome()))
        .allSatisfy(future -> assertThat(future).isCompleted());
  }

  @Test
  void underAlwaysAFinishedMemberStartsAgain() {
    FakeStation world = new FakeStation(member("a1", false, policy(Restart.ALWAYS, null))).begin();
    world.run("a").ended.complete(null);
    assertThat(world.pass(100).history).containsExactly("start a1", "stop a1", "start a1");
  }

  @Test
  void onlyThreeBadHealthChecksInARowFailAService() {
    FakeStation world = new FakeStation(member("a1")).begin();
    CompletableFuture<Void> good = world.run("a").health;
    CompletableFuture<Void> bad =
        CompletableFuture.failedFuture(new IllegalStateException("no lock"));
    for (CompletableFuture<Void> answer : List.of(bad, bad, good, bad, bad)) {
      world.run("a").health = answer;
      assertThat(world.pass(2_000).status("a").state()).isEqualTo(State.RUNNING);
    }
    world.run("a").health = new CompletableFuture<>();
    assertThat(world.pass(7_000).status("a").state()).isEqualTo(State.BACKOFF);
    assertThat(world.status("a").counters().lastError()).contains("three times", "no answer");
  }

  @Test
  void anOptionalMemberIsRetriedAndWhatNeedsItWaitsOnlySoLong() {
    FakeStation world = new FakeStation(member("a1", true, Supervision.UNSET), member("b1", "a"));
    failToStart(world, "a1");
    assertThat(world.begin().pass(59_000).history)
        .contains("start a1")
        .hasSizeGreaterThan(10)
        .doesNotContain("start b1");
    assertThat(failureOf(world.pass(1_000).supervisor.outcome()))
        .hasMessageContaining("b did not start: it comes after a");
  }

  @Test
  void nothingStartsBeforeTheBusAndItsFailureIsTheOutcome() {
    FakeStation world = new FakeStation(member("a1"));
    world.bus = new CompletableFuture<>();
    assertThat(world.begin().pass(120_000).history).isEmpty();
    Throwable cause = new BadInputException("no broker");
    world.bus.completeExceptionally(cause);
    assertThat(failureOf(world.settle().supervisor.outcome())).isSameAs(cause);
  }

  @Test
  void aReloadTouchesOnlyWhatChangedAndSaysSo() {
    FakeStation world =
        new FakeStation(member("a1"), member("b1", "a"), member("c1", "b"), member("d1")).begin();
    world.history.clear();
    assertThat(world.reload(member("a2"), member("b1", "a"), member("c2", "b"), member("e1")))
        .isCompletedWithValue("Reloaded: restarted a, c; added e; removed d; 1 unchanged.");
    assertThat(world.history)
        .containsExactly("stop d1", "stop c1", "stop a1", "start a2", "start c2", "start e1");
    assertThat(world.discarded).hasSize(1).doesNotContain(world.plan);
  }

  @Test
  void aReloadThatDoesNotStartIsRolledBackWholeEvenUnderNever() {
    Supervision never = policy(Restart.NEVER, null);
    FakeStation world =
        new FakeStation(member("a1"), member("b1", false, never, "a"), member("c1")).begin();
    failToStart(world, "b2");
    assertThat(failureOf(world.reload(member("a2"), member("b2", false, never, "a"), member("d1"))))
        .hasMessageContainingAll("rolled back", "no carrier");
    assertThat(world.runs.stream().filter(run -> !run.isGone()).map(FakeStation.Run::label))
        .containsExactlyInAnyOrder("a1", "b1", "c1");
    assertThat(world.supervisor.status().ready()).isTrue();
  }

  @Test
  void aReloadThatCannotBePlannedStopsNothing() {
    FakeStation world = new FakeStation(member("a1")).begin();
    world.nextPlan = CompletableFuture.failedFuture(new BadInputException("refused"));
    CompletableFuture<String> answer =
        world.supervisor.reload(StationActions.Replan.RELOAD).thenApply(ReloadSummary::text);
    assertThat(world.settle().history).containsExactly("start a1");
    assertThat(failureOf(answer)).hasMessageContainingAll("runs on", "refused");
  }

  @Test
  void aStoppedMemberStaysStoppedAndIsNotWaitedFor() {
    FakeStation world = new FakeStation(member("a1"), member("b1", "a")).begin();
    CompletableFuture<String> stopped = world.supervisor.stop("a");
    assertThat(world.reload(member("a2"), member("b1", "a")))
        .isCompletedWithValue("Reloaded: updated but left stopped a; 1 unchanged.");
    assertThat(failureOf(world.reload(member("a2"), member("b2", "a"))))
        .hasMessageContaining("Start that first");
    CompletableFuture<String> restarted = world.supervisor.restart("b");
    assertThat(world.settle().history).containsExactly("start a1", "start b1", "stop a1");
    assertThat(stopped).isCompleted();
    assertThat(failureOf(restarted)).hasMessageContaining("Start that first");
  }
}
