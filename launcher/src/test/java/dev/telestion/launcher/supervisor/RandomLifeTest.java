package dev.telestion.launcher.supervisor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.bus.Intake;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Futures;
import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.model.Schedule;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Seeded sequences of crash, hang, reload, update, fall-back, command and signal. */
class RandomLifeTest {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e");
  private static final long LONGER_THAN_ANY_WAIT = 3_600_000;

  @Test
  void theInvariantsHoldWhateverHappens() {
    int starts = 0;
    for (int seed = 0; seed < 1_500; seed++) {
      starts += live(new Random(seed), "seed " + seed);
    }
    assertThat(starts).as("starts in all").isGreaterThan(15_000);
  }

  private static int live(Random random, String seed) {
    FakeStation world =
        new FakeStation(
            new UpdateSettings(
                Duration.ofSeconds(random.nextInt(3) * 30L),
                false,
                random.nextBoolean(),
                random.nextInt(4) == 0 ? Duration.ofMinutes(3) : null,
                null,
                Duration.ZERO),
            randomStack(random));
    List<CompletableFuture<?>> answers = new ArrayList<>();
    world.onStart =
        run -> {
          int odds = world.runs.size() < 5 ? 50 : 8;
          maybeFinish(run.started, random, odds);
          if (run.member.isTask()) {
            maybeFinish(run.ended, random, odds);
          }
        };
    world.onStop = run -> maybeFinish(run.stopped, random, 8);
    world.begin();
    for (int step = 0; step < 80; step++) {
      act(world, random, answers);
      if (random.nextBoolean()) {
        assertEveryMemberThatIsDownSaysSo(world.settle(), seed);
      }
    }
    if (random.nextBoolean()) {
      world.nextPlan.completeExceptionally(new BadInputException("refused"));
      world.pass(LONGER_THAN_ANY_WAIT);
      assertThat(answers.stream().filter(answer -> !answer.isDone()))
          .as(
              () ->
                  "unanswered, "
                      + seed
                      + ", after "
                      + world.history
                      + " in "
                      + world.supervisor.status())
          .isEmpty();
      assertEveryWantedMemberIsRetried(world, seed);
      assertProblemsAreTrue(world, seed);
    }
    world.supervisor.stopAll();
    answers.add(world.supervisor.outcome());
    world.pass(LONGER_THAN_ANY_WAIT);

    assertThat(world.violations).as(seed).isEmpty();
    assertThat(world.runs).as("all is stopped, " + seed).allMatch(FakeStation.Run::isGone);
    assertThat(answers).as("answers, " + seed).allMatch(CompletableFuture::isDone);
    for (CompletableFuture<?> answer : answers) {
      Throwable failure = answer.handle((result, thrown) -> thrown).join();
      if (failure != null) {
        assertThat(Futures.causeOf(failure)).as(seed).isInstanceOf(UserFacingException.class);
      }
    }
    return world.runs.size();
  }

  /**
   * Once nothing fails any more, only a policy, an operator or a dependency keeps a member down.
   */
  private static void assertEveryWantedMemberIsRetried(FakeStation world, String seed) {
    world.onStart =
        run -> {
          run.started.complete(null);
          if (run.member.isTask()) {
            run.ended.complete(null);
          }
        };
    int runsBefore = world.runs.size();
    world.onStop = run -> run.stopped.complete(null);
    world.pass(400_000);
    for (StationStatus.Service service :
        world.supervisor.outcome().isDone()
            ? List.<StationStatus.Service>of()
            : world.supervisor.status().services()) {
      String name = service.member().name();
      Supervision policy = service.member().supervision();
      FakeStation.Run last = world.run(name);
      if (service.member().every() != null
          && !service.member().isManual()
          && service.member().after().isEmpty()
          && !world.toldToStop.contains(name)) {
        assertThat(world.runs.lastIndexOf(last))
            .as(() -> name + " is not repeated, " + seed + ", after " + world.history)
            .isGreaterThanOrEqualTo(runsBefore);
      }
      boolean mayBeDown =
          world.toldToStop.contains(name)
              || service.member().isManual()
              || service.member().isTask()
              || policy.restart() == Supervision.Restart.NEVER
              || policy.maxRestartsSetting() != null
              || !service.member().after().isEmpty()
              || (last != null && last.ended.isDone() && !last.ended.isCompletedExceptionally());
      assertThat(mayBeDown || service.state() == State.RUNNING)
          .as(() -> name + " is " + service.state() + ", " + seed + ", after " + world.history)
          .isTrue();
    }
  }

  private static void assertEveryMemberThatIsDownSaysSo(FakeStation world, String seed) {
    for (StationStatus.Service service : running(world)) {
      String name = service.member().name();
      FakeStation.Run last = world.run(name);
      if (service.state() == State.BACKOFF
          && last != null
          && (last.ended.isCompletedExceptionally() || last.started.isCompletedExceptionally())
          && !world.toldToStop.contains(name)) {
        assertThat(world.problem(name))
            .as(() -> name + ", " + seed + ", after " + world.history)
            .isEqualTo(Problem.Kind.DOWN);
      }
    }
  }

  /** Long after the last fault, a member has a problem exactly if it should work and does not. */
  private static void assertProblemsAreTrue(FakeStation world, String seed) {
    world.pass(400_000);
    for (StationStatus.Service service : running(world)) {
      String name = service.member().name();
      // The fake host offers a release again that has stalled, so its member may have just started.
      if (service.state().isActive()
          && service.since().plusSeconds(30).isAfter(world.clock.now())) {
        continue;
      }
      Supplier<String> story = () -> service + ", " + seed + ", after " + world.history;
      if (service.state() == State.RUNNING) {
        boolean stalled = world.intakes.getOrDefault(name, Intake.NONE).waiting() > 0;
        assertThat(world.problem(name)).as(story).isEqualTo(stalled ? Problem.Kind.STALLED : null);
      } else if (service.state() != State.STOPPED && !world.toldToStop.contains(name)) {
        assertThat(world.problem(name)).as(story).isEqualTo(Problem.Kind.DOWN);
      }
      // Whoever gets the alerts knows the same.
      assertThat(
              world.alerts.lastIndexOf("problem " + name)
                  > world.alerts.lastIndexOf("recovered " + name))
          .as(story)
          .isEqualTo(service.problem() != null);
    }
  }

  private static List<StationStatus.Service> running(FakeStation world) {
    return world.supervisor.status().state() == State.STOPPING
        ? List.of()
        : world.supervisor.status().services();
  }

  private static void act(FakeStation world, Random random, List<CompletableFuture<?>> answers) {
    String name = NAMES.get(random.nextInt(NAMES.size()));
    FakeStation.Run run = world.run(name);
    switch (random.nextInt(run == null ? 6 : 13)) {
      case 0 -> {
        world.anyoneWasStarted = true;
        answers.add(world.supervisor.start(name));
      }
      case 1 -> {
        int command = random.nextInt(4);
        world.anyoneWasStarted |= command > 1;
        if (command == 0) {
          world.toldToStop.add(name);
        }
        answers.add(
            command == 0
                ? world.supervisor.stop(name)
                : command == 1 ? world.supervisor.rollBack(name) : world.supervisor.restart(name));
      }
      case 2 -> {
        world.nextPlan.complete(FakeStation.plan(randomStack(random)));
        world.nextPlan = new CompletableFuture<>();
        answers.add(
            random.nextBoolean()
                ? world.supervisor.reload(StationActions.Replan.RELOAD)
                : world.supervisor.reloadAndAwaitTrial(StationActions.Replan.RETRY));
      }
      case 3 -> {
        answers.add(world.supervisor.dryRun(StationActions.Replan.RELOAD));
        world.nextPlan.complete(FakeStation.plan(randomStack(random)));
      }
      case 4 -> world.pass(random.nextInt(random.nextInt(4) == 0 ? 70_000 : 500));
      case 5 -> {
        if (random.nextInt(30) == 0) {
          world.supervisor.stopAll();
        }
      }
      case 6 -> run.ended.completeExceptionally(new IllegalStateException("crash"));
      case 7 -> maybeFinish(run.ended, random, 3);
      case 8 -> maybeFinish(run.started, random, 8);
      case 9 -> run.health = new CompletableFuture<>();
      case 10 -> world.flow(name, 3, random.nextInt(4));
      case 11 -> world.flow(name, 0, (int) world.intakes.getOrDefault(name, Intake.NONE).waiting());
      default -> maybeFinish(run.askedToStop ? run.stopped : run.started, random, 8);
    }
  }

  /** Fails or hangs once in so many times each. */
  private static void maybeFinish(CompletableFuture<Void> step, Random random, int odds) {
    int luck = random.nextInt(odds);
    if (luck == 0) {
      step.completeExceptionally(new IllegalStateException("fault"));
    } else if (luck > 1) {
      step.complete(null);
    }
  }

  private static Member[] randomStack(Random random) {
    List<String> names = new ArrayList<>(NAMES);
    Collections.shuffle(names, random);
    Member[] members = new Member[2 + random.nextInt(4)];
    Set<String> manual = new HashSet<>();
    for (int i = 0; i < members.length; i++) {
      String[] after =
          names.subList(0, i).stream()
              .filter(name -> random.nextInt(3) == 0)
              .toArray(String[]::new);
      Supervision.Restart restart =
          random.nextInt(12) == 0
              ? Supervision.Restart.NEVER
              : random.nextInt(4) == 0 ? Supervision.Restart.ALWAYS : null;
      Supervision supervision =
          new Supervision(restart, random.nextInt(6) == 0 ? 2L : null, null, null)
              .with(randomSchedule(random));
      if (!Collections.disjoint(manual, List.of(after))) {
        supervision = supervision.asManual();
      }
      if (supervision.schedule().isManual()) {
        manual.add(names.get(i));
      }
      members[i] =
          FakeStation.member(
              names.get(i) + random.nextInt(3), random.nextInt(4) == 0, supervision, after);
      members[i] = random.nextInt(3) == 0 ? members[i] : FakeStation.packed(members[i]);
    }
    return members;
  }

  private static Schedule randomSchedule(Random random) {
    boolean task = random.nextInt(5) == 0;
    return new Schedule(
        task, task && random.nextBoolean() ? Duration.ofMinutes(2) : null, random.nextInt(7) == 0);
  }
}
