package dev.telestion.launcher.supervisor;

import static dev.telestion.launcher.supervisor.FakeStation.member;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.bus.Intake;
import dev.telestion.resolver.model.Expectation;
import dev.telestion.resolver.model.Schedule;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ProblemTest {
  private static Member expecting(String label, Duration within, String input) {
    return member(
        label,
        false,
        new Supervision(
            null, null, null, null, false, new Expectation("out", within, input), Schedule.UNSET));
  }

  @Test
  void aCrashLoopIsOneAlertAndRecoversAfterFiveSteadyMinutes() {
    FakeStation world = new FakeStation(member("a1")).begin();
    for (int i = 0; i < 8; i++) {
      world.crash("a");
      assertThat(world.problem("a")).isEqualTo(Problem.Kind.DOWN);
      assertThat(world.pass(31_000).problem("a")).isEqualTo(i == 0 ? null : Problem.Kind.UNSTEADY);
    }
    assertThat(world.alerts).containsExactly("problem a");

    assertThat(world.pass(300_000).problem("a")).isNull();
    assertThat(world.alerts).containsExactly("problem a", "recovered a");
  }

  @Test
  void aMemberIsStalledOnlyIfItTakesNothingOfWhatWaits() {
    FakeStation world = new FakeStation(member("a1")).begin().flow("a", 100, 0);
    for (int i = 0; i < 5; i++) {
      assertThat(world.pass(15_000).flow("a", 0, 1).problem("a")).isNull();
    }

    assertThat(world.pass(22_000).problem("a")).isEqualTo(Problem.Kind.STALLED);
    assertThat(world.status("a").outage()).contains("95 messages wait");
    assertThat(world.flow("a", 0, 95).pass(1000).problem("a")).isNull();
  }

  @Test
  void noiseIsCountedButOnlyOtherDropsAreAProblemForThirtySeconds() {
    FakeStation world = new FakeStation(member("a1")).begin();
    world.status("a").counters().countDrops(5, true);
    assertThat(world.pass(2000).problem("a")).isNull();

    world.status("a").counters().countDrops(1, false);

    assertThat(world.pass(29_000).problem("a")).isEqualTo(Problem.Kind.DROPPING);
    assertThat(world.pass(3000).problem("a")).isNull();
    assertThat(world.status("a").counters().drops()).isEqualTo(6);
  }

  @Test
  void aFilterThatHasEndedIsDownOnceMessagesComeButOneThatWasStoppedIsNot() {
    FakeStation world =
        new FakeStation(member("a1"), member("b1")).begin().flow("a", 0, 0).flow("b", 0, 0);
    world.run("a").ended.complete(null);
    var unused = world.supervisor.stop("b");
    assertThat(world.pass(60_000).problem("a")).isNull();

    world.publish("to-a", 3).publish("to-b", 3).pass(1000);

    assertThat(world.problem("a")).isEqualTo(Problem.Kind.DOWN);
    assertThat(world.status("a").counters().drops()).isEqualTo(3);
    assertThat(world.problem("b")).isNull();
  }

  @Test
  void silenceIsAProblemFromItsTimeOnAndUntilAMessageComes() {
    FakeStation world = new FakeStation(expecting("a1", Duration.ofHours(12), null)).begin();
    assertThat(world.pass(12 * 3_600_000 - 1).problem("a")).isNull();
    assertThat(world.pass(1000).problem("a")).isEqualTo(Problem.Kind.SILENT);
    assertThat(world.publish("out", 1).pass(1000).problem("a")).isNull();
  }

  @Test
  void inputWithoutOutputIsAFailureButNoiseAtTheEdgesOfTwoPassesIsNot() {
    FakeStation world = new FakeStation(expecting("a1", Duration.ofSeconds(30), "in")).begin();
    world
        .publish("in", 50)
        .pass(3_600_000)
        .publish("in", 50)
        .pass(5000)
        .publish("out", 1)
        .pass(5000);
    assertThat(world.history).containsExactly("start a1");

    for (int i = 0; i < 12; i++) {
      world.publish("in", 1).pass(3000);
    }

    assertThat(world.history).containsExactly("start a1", "stop a1", "start a1");
  }

  @Test
  void theRestartDelayStartsAnewOnlyAfterARunThatHasHandledAMessage() {
    FakeStation world = new FakeStation(member("a1")).begin();
    for (int i = 0; i < 6; i++) {
      world.flow("a", 1, 1).crash("a");
      assertThat(world.pass((100L << i) - 1).status("a").state()).isEqualTo(State.BACKOFF);
      world.pass(1);
    }

    world.flow("a", 2, 2).crash("a");

    assertThat(world.pass(100).status("a").state()).isEqualTo(State.RUNNING);
  }

  @Test
  void aListenerThatFailsOfEventsIsNotGivenThoseAboutItself() {
    FakeStation world = new FakeStation(member("pager1"), member("a1"));
    world.intakes.put("pager", new Intake(Set.of(Intake.EVENTS), 0, 0, 0, false));
    world.begin().events.clear();

    world.crash("pager");
    world.pass(1000).crash("a");

    assertThat(world.events)
        .isNotEmpty()
        .allSatisfy(
            event ->
                assertThat(event.withheldFrom())
                    .isEqualTo(event.service().equals("pager") ? Set.of("pager") : Set.of()));
  }
}
