package dev.telestion.launcher.supervisor;

import static dev.telestion.launcher.supervisor.FakeStation.member;
import static dev.telestion.launcher.supervisor.FakeStation.packed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Schedule;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final long HOUR = 3_600_000;
  private static final Schedule TASK = new Schedule(true, null, null);
  private static final Schedule HOURLY = new Schedule(true, Duration.ofHours(1), null);
  private static final Schedule MANUAL = new Schedule(null, null, true);
  private static final Schedule MANUAL_TASK = new Schedule(true, null, true);

  private static Member scheduled(String label, Schedule schedule, String... after) {
    return member(label, false, Supervision.UNSET.with(schedule), after);
  }

  private static void finish(FakeStation world, String name) {
    world.run(name).ended.complete(null);
    world.settle();
  }

  private static List<String> starts(FakeStation world) {
    return world.runs.stream().map(FakeStation.Run::label).toList();
  }

  @Test
  void theStationAndTheDependentsWaitForATasksEnd() {
    FakeStation world =
        new FakeStation(scheduled("t0", TASK), member("a0", "t")).begin().pass(5_000);
    assertThat(starts(world)).containsExactly("t0");
    assertThat(world.supervisor.status().ready()).isFalse();

    finish(world, "t");

    assertThat(starts(world)).containsExactly("t0", "a0");
    assertThat(world.supervisor.status().ready()).isTrue();
  }

  @Test
  void aTaskThatFailsOrOverrunsAtTheStartIsAFailedStart() {
    FakeStation crashed = new FakeStation(scheduled("t0", HOURLY), member("a0")).begin();
    crashed.crash("t");
    FakeStation late = new FakeStation(scheduled("t0", TASK), member("a0")).begin().pass(60_001);

    assertThatThrownBy(crashed.supervisor.outcome()::join).hasCauseInstanceOf(StartException.class);
    assertThatThrownBy(late.supervisor.outcome()::join)
        .hasMessageContaining("still running after 60s");
  }

  @Test
  void aLaterFailureIsAProblemUntilTheNextRunSucceedsAndHoldsNobodyBack() {
    FakeStation world =
        new FakeStation(scheduled("t0", HOURLY), member("a0", "t")).begin().pass(30_000);
    finish(world, "t");
    world.pass(HOUR - 1);
    assertThat(starts(world)).containsExactly("t0", "a0");

    world.pass(1).crash("t");
    world.crash("a");
    world.pass(HOUR - 1);
    assertThat(starts(world)).containsExactly("t0", "a0", "t0", "a0");
    assertThat(world.supervisor.status().ready()).isTrue();

    assertThat(world.pass(1).problem("t")).isEqualTo(Problem.Kind.DOWN);
    finish(world, "t");
    assertThat(world.problem("t")).isNull();
  }

  @Test
  void aStoppedTaskIsNotRepeated() {
    FakeStation world = new FakeStation(scheduled("t0", HOURLY)).begin();
    finish(world, "t");
    var unused = world.supervisor.stop("t");

    assertThat(starts(world.pass(3 * HOUR))).containsExactly("t0");
    assertThat(world.supervisor.outcome()).isNotDone();
  }

  @Test
  void startRunsATaskAgainAndAnswersWithItsResult() {
    FakeStation world = new FakeStation(scheduled("t0", TASK), member("a0")).begin();
    finish(world, "t");
    CompletableFuture<String> answer = world.supervisor.start("t");
    assertThat(world.settle().status("t").state()).isEqualTo(State.RUNNING);
    assertThat(answer).isNotDone();

    world.crash("t");

    assertThatThrownBy(answer::join).hasMessageContaining("t failed");
    assertThat(starts(world.pass(HOUR))).containsExactly("t0", "a0", "t0");
    assertThat(world.supervisor.outcome()).isNotDone();
  }

  @Test
  void startBringsUpTheManualMembersBeforeItAndTheirTasksAgain() {
    FakeStation world =
        new FakeStation(
                scheduled("t0", MANUAL_TASK),
                scheduled("m0", MANUAL, "t"),
                scheduled("l0", MANUAL, "m"))
            .begin();
    assertThat(world.supervisor.status().ready()).isTrue();
    assertThat(world.pass(HOUR).runs).isEmpty();

    for (int pass = 0; pass < 2; pass++) {
      CompletableFuture<String> answer = world.supervisor.start("l");
      finish(world.settle(), "t");
      assertThat(answer).isCompletedWithValue("l is running.");
      var unused = world.supervisor.stop("l").thenCompose(stopped -> world.supervisor.stop("m"));
      world.settle();
    }

    assertThat(starts(world)).containsExactly("t0", "m0", "l0", "t0", "m0", "l0");
  }

  @Test
  void aReloadRunsNoManualTaskAgainButStartsWhatIsNoLongerManual() {
    FakeStation world =
        new FakeStation(
                scheduled("t0", MANUAL_TASK), scheduled("f0", MANUAL_TASK), scheduled("m0", MANUAL))
            .begin();
    var unused = List.of(world.supervisor.start("t"), world.supervisor.start("f"));
    finish(world.settle(), "t");
    world.crash("f");

    CompletableFuture<String> answer =
        world.reload(
            scheduled("t1", MANUAL_TASK),
            scheduled("f1", MANUAL_TASK),
            member("m0"),
            scheduled("n0", MANUAL));

    assertThat(answer).isCompleted();
    assertThat(starts(world)).containsExactly("t0", "f0", "m0");
  }

  @Test
  void aRollbackBringsBackAManualMemberAndKeepsATasksSuccess() {
    FakeStation world =
        new FakeStation(scheduled("t0", HOURLY), member("a0", "t"), scheduled("m0", MANUAL))
            .begin();
    var unused = world.supervisor.start("m");
    finish(world.settle(), "t");
    world.onStart =
        run -> {
          if (run.label().matches("t.|m1")) {
            run.started.completeExceptionally(new IllegalStateException("no network"));
          }
          run.started.complete(null);
        };

    assertThat(world.reload(scheduled("t1", HOURLY), member("a0", "t"), scheduled("m1", MANUAL)))
        .isCompletedExceptionally();
    world.crash("a");

    assertThat(world.pass(1_000).status("a").state()).isEqualTo(State.RUNNING);
    assertThat(world.status("m").state()).isEqualTo(State.RUNNING);
  }

  @Test
  void aNewPauseCountsFromTheLastEnd() {
    FakeStation world = new FakeStation(scheduled("t0", HOURLY)).begin();
    finish(world, "t");
    var unused =
        world.pass(HOUR / 2).reload(scheduled("t0", new Schedule(true, Duration.ofHours(2), null)));

    assertThat(world.pass(HOUR * 3 / 2 - 1).runs).hasSize(1);
    assertThat(world.pass(1).runs).hasSize(2);
  }

  @Test
  void startMendsTheChainOfARunningMemberAndLeavesNothingArmedBehindAFailedTask() {
    FakeStation world =
        new FakeStation(
                scheduled("m0", MANUAL),
                scheduled("l0", MANUAL, "m"),
                scheduled("t0", MANUAL_TASK),
                scheduled("x0", MANUAL, "t"))
            .begin();
    Supervisor commands = world.supervisor;
    var unused =
        commands
            .start("l")
            .thenCompose(done -> commands.stop("m"))
            .thenCompose(done -> commands.start("l"))
            .thenCompose(done -> commands.start("x"));
    world.settle().crash("t");

    unused = commands.start("t");
    finish(world.settle(), "t");

    assertThat(starts(world)).containsExactly("m0", "l0", "m0", "t0", "t0");
  }

  @Test
  void aManualMemberThatEndsByItselfMissesNothing() {
    FakeStation world = new FakeStation(scheduled("m0", MANUAL)).flow("m", 0, 0).begin();
    var unused = world.supervisor.start("m");
    finish(world.settle(), "m");

    assertThat(world.publish("to-m", 5).pass(10_000).problem("m")).isNull();
    assertThat(world.supervisor.outcome()).isNotDone();
  }

  @Test
  void aPowerCutBetweenPassesCountsAgainstNoVersion() {
    FakeStation world = new FakeStation(packed(scheduled("m1", MANUAL))).begin();
    assertThat(world.records).isEmpty();

    var unused = world.supervisor.start("m").thenCompose(started -> world.supervisor.stop("m"));

    assertThat(world.settle().records).startsWith("ATTEMPTED m1").endsWith("STOPPED m1");
  }

  @Test
  void aLaterFailureOfATaskDoesNotCostItsVersionTheTrial() {
    FakeStation world =
        new FakeStation(packed(scheduled("t1", new Schedule(true, Duration.ofSeconds(40), null))))
            .begin();
    finish(world, "t");
    world.pass(40_000).crash("t");

    assertThat(world.pass(30_000).records).contains("PROVEN t1").doesNotContain("FAILED t1");
  }
}
