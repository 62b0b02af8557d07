package dev.telestion.launcher.supervisor;

import static dev.telestion.launcher.supervisor.FakeStation.member;
import static dev.telestion.launcher.supervisor.FakeStation.packed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TrialTest {
  private static FakeStation following(Member... members) {
    return new FakeStation(
        new UpdateSettings(
            Duration.ofSeconds(60),
            false,
            true,
            Duration.ofSeconds(10),
            "tm",
            Duration.ofSeconds(5)),
        members);
  }

  private static void publish(FakeStation world, Member... members) {
    world.nextPlan = CompletableFuture.completedFuture(FakeStation.plan(members));
  }

  @Test
  void aVersionIsProvenOnlyByAWholeTrialWithoutFailure() {
    FakeStation world = new FakeStation(packed(member("a1"))).begin().pass(59_999);
    assertThat(world.records).containsExactly("ATTEMPTED a1", "STARTED a1");
    assertThat(world.status("a").release().stage()).isEqualTo(ReleaseStatus.Stage.TRIAL);
    assertThat(world.pass(1).records).endsWith("PROVEN a1");
    world.crash("a");
    assertThat(world.pass(100).history).endsWith("start a1");
    assertThat(world.status("a").release().stage()).isEqualTo(ReleaseStatus.Stage.PROVEN);
  }

  @Test
  void aFailureOnTrialGoesBackAndFailsTheWait() {
    FakeStation world = new FakeStation(packed(member("a0")), member("b1")).begin();
    publish(world, packed(member("a1")), member("b1"));
    CompletableFuture<String> answer =
        world
            .supervisor
            .reloadAndAwaitTrial(StationActions.Replan.RELOAD)
            .thenApply(ReloadSummary::text);
    assertThat(world.pass(30_000).history).endsWith("start a1");
    assertThat(answer).isNotDone();
    world.crash("a");
    assertThat(catchThrowable(() -> answer.getNow("")))
        .hasMessageContainingAll("failed on trial", "crash", "went back");
    assertThat(world.history).endsWith("stop a1", "start a0").containsOnlyOnce("start b1");
    assertThat(world.pass(60_000).records).contains("FAILED a1");
    assertThat(world.status("a").release().stage()).isEqualTo(ReleaseStatus.Stage.FALLBACK);
    assertThat(world.status("a").release().note()).contains("crash");
    world.crash("a");
    assertThat(world.records).doesNotContain("INCONCLUSIVE a1");
  }

  @Test
  void anUnpluggedRadioMakesTheTrialInconclusiveAndTheReleaseComesBackOnceTheMemberRuns() {
    FakeStation world = following(packed(member("a0"))).begin();
    world.onStart =
        run -> run.started.completeExceptionally(new IllegalStateException("unplugged"));
    publish(world, packed(member("a1")));
    assertThat(world.pass(300_000).records).containsSubsequence("FAILED a1", "INCONCLUSIVE a1");
    assertThat(world.history).containsOnlyOnce("start a1");
    world.onStart = run -> run.started.complete(null);
    assertThat(world.pass(200_000).records).endsWith("PROVEN a1");
  }

  @Test
  void anAutomaticUpdateWaitsForSilenceAndSaysSo() {
    FakeStation world = following(packed(member("a0"))).begin();
    world.untilQuiet = Duration.ofSeconds(5);
    publish(world, packed(member("a1")));
    assertThat(world.pass(600_000).history).containsExactly("start a0");
    assertThat(world.status("a").release().note()).contains("until tm has been silent");
    world.untilQuiet = Duration.ZERO;
    assertThat(world.pass(5_000).history).endsWith("start a1");
  }

  @Test
  void aSlowReloadDoesNotKeepAFailedVersionInForce() {
    FakeStation world = new FakeStation(packed(member("a1"))).begin();
    world.nextPlan = new CompletableFuture<>();
    CompletableFuture<String> answer =
        world.supervisor.reload(StationActions.Replan.RELOAD).thenApply(ReloadSummary::text);
    world.settle().crash("a");
    assertThat(world.history).endsWith("start a0");
    assertThat(answer).isNotDone();
  }

  @Test
  void aVersionWithoutMessagesIsProvenProvisionallyAndGoesBackIfItDiesOfThem() {
    FakeStation world =
        new FakeStation(packed(member("a1"))).flow("a", 0, 0).begin().pass(3_600_000);
    assertThat(world.records).endsWith("PROVISIONAL a1");
    assertThat(world.status("a").release().fullNote()).contains("provisional");

    world.flow("a", 5, 5).pass(59_000).crash("a");

    assertThat(world.history).endsWith("start a0");
    assertThat(world.alerts).containsExactly("fallback a");
  }

  @Test
  void aProvisionalVersionThatHasWorkedForATrialStays() {
    FakeStation world =
        new FakeStation(packed(member("a1"))).flow("a", 0, 0).begin().pass(3_600_000);

    world.flow("a", 5, 5).pass(61_000).crash("a");

    assertThat(world.records).endsWith("PROVEN a1");
    assertThat(world.pass(100).history).endsWith("start a1");
    assertThat(world.status("a").release().fullNote()).isNull();
  }

  @Test
  void aStallFailsATrialUnlessTheMemberReportsAnOutage() {
    FakeStation world = new FakeStation(packed(member("a1")), packed(member("b1"))).begin();
    world.status("b").counters().showOutage("no broker");

    world.pass(30_000).flow("a", 5, 0).flow("b", 5, 0).pass(62_000);

    assertThat(world.history).contains("start a0").doesNotContain("start b0");
  }

  @Test
  void anEndWithCodeZeroFailsATrialOnlyIfTheMemberShouldRunOn() {
    FakeStation world =
        new FakeStation(packed(member("job1")), packed(member("filter1")), member("c1"))
            .flow("filter", 0, 0)
            .begin();

    world.run("job").ended.complete(null);
    world.run("filter").ended.complete(null);

    assertThat(world.pass(61_000).history).contains("start filter0").doesNotContain("start job0");
    assertThat(world.records).contains("PROVEN job1", "FAILED filter1");
  }

  @Test
  void anUpdateWaitsForADependencyThatIsDown() {
    FakeStation world = following(member("rotor1"), packed(member("a0", "rotor"))).begin();
    world.onStart =
        run -> run.started.completeExceptionally(new IllegalStateException("unplugged"));
    world.crash("rotor");
    publish(world, member("rotor1"), packed(member("a1", "rotor")));
    assertThat(world.pass(600_000).history).doesNotContain("stop a0");

    world.onStart = run -> run.started.complete(null);

    assertThat(world.pass(31_000).history).endsWith("start a1");
  }

  @Test
  void aRollbackDoesNotWaitForADownload() {
    FakeStation world = new FakeStation(packed(member("a1"))).begin().pass(60_000);
    world.nextPlan = new CompletableFuture<>();
    CompletableFuture<String> reload =
        world.supervisor.reload(StationActions.Replan.RELOAD).thenApply(ReloadSummary::text);

    CompletableFuture<String> rollback = world.settle().supervisor.rollBack(null);

    assertThat(world.settle().history).endsWith("start a0");
    assertThat(rollback).isCompleted();
    assertThat(reload).isNotDone();
  }

  @Test
  void aMemberThatIsSlowToStopAfterItsFailureIsNotProvenMeanwhile() {
    FakeStation world = new FakeStation(packed(member("a1"))).begin().pass(59_000);
    world.onStop = run -> {};

    world.crash("a");

    assertThat(world.pass(30_000).history).endsWith("start a0");
    assertThat(world.records).doesNotContain("PROVEN a1");
  }

  @Test
  void aMemberThatAnothersFullQueueHoldsBackDoesNotFailItsTrial() {
    FakeStation world = new FakeStation(packed(member("a1")), member("sink1")).begin();

    world.flow("a", 5, 0).flow("sink", 5000, 0).pass(600_000);

    assertThat(world.history).doesNotContain("stop a1");
    assertThat(world.records).contains("PROVISIONAL a1").doesNotContain("PROVEN a1");
  }

  @Test
  void stoppingTheMemberWithTheInletLeavesTheProofProvisional() {
    Member decoder = packed(member("a1"));
    Member helper = member("b1");
    Member sameArchive =
        new Member(
            "b",
            "a1",
            helper.workload(),
            helper.config(),
            List.of(),
            false,
            helper.supervision(),
            decoder.archives(),
            null,
            List.of());
    FakeStation world = new FakeStation(decoder, sameArchive).flow("a", 0, 0).begin();

    var unused = world.supervisor.stop("a");

    assertThat(world.pass(120_000).records).endsWith("PROVISIONAL a1");
  }
}
