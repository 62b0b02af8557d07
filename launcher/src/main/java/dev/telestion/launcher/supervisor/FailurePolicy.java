package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.Release;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import java.time.Duration;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Decides what follows from what happens to a member. */
final class FailurePolicy implements MemberListener {
  /** The part of the supervisor that these decisions act on. */
  interface Station {
    State state();

    boolean isLeaving(SupervisedMember supervised);

    void wake();

    void stir();

    Trials trials();

    Chronicle chronicle();

    Fallbacks fallbacks();

    FailedReleases failedReleases();

    void stopBecauseOf(Throwable failure);
  }

  private final Station station;
  private final EventPublisher events;

  FailurePolicy(Station station, EventPublisher events) {
    this.station = station;
    this.events = events;
  }

  @Override
  public void changed() {
    station.wake();
  }

  @Override
  public void stirred() {
    station.stir();
  }

  @Override
  public void started(SupervisedMember supervised, Duration took) {
    Member member = supervised.member();
    Archive archive = member.archive();
    StringJoiner version = new StringJoiner(", ", " (", ")").setEmptyValue("");
    if (member.version() != null) {
      version.add("version " + member.version());
    }
    if (archive != null) {
      version.add("sha256 " + Release.shortName(archive.sha256()));
    }
    events.info(
        supervised, "Started " + member.identifier() + " in " + took.toMillis() + " ms" + version);
    tell(supervised, StationEvent.Kind.STARTED, "started " + member.identifier() + version + ".");
    if (!member.isTask()) {
      station.failedReleases().started(supervised);
    }
  }

  @Override
  public void finished(SupervisedMember supervised) {
    events.info(supervised, "Finished" + nextRunOf(supervised));
    tell(supervised, StationEvent.Kind.STOPPED, "has run to its end.");
    station.failedReleases().started(supervised);
  }

  private static String nextRunOf(SupervisedMember task) {
    Duration every = task.member().every();
    return every == null || !task.isWanted()
        ? ""
        : " (next run in " + Quantities.format(every) + ")";
  }

  private static String failedStart(SupervisedMember supervised) {
    return supervised.member().isTask() ? "failed: " : "did not start: ";
  }

  private static String capitalised(String text) {
    return Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  @Override
  public void didNotStart(SupervisedMember supervised, Throwable cause) {
    String what = failedStart(supervised) + Failures.describe(cause);
    tell(supervised, StationEvent.Kind.FAILED, what);
    boolean mayGoBack =
        !supervised.isAwaitedByReload() && !station.isLeaving(supervised) && !supervised.isRerun();
    if (mayGoBack
        && station
            .fallbacks()
            .goBack(supervised, what, () -> afterFailedStart(supervised, what, null))) {
      events.error(supervised, capitalised(what), cause);
    } else {
      afterFailedStart(supervised, what, cause);
    }
    supervised.waiters.settleStart(new StartException(supervised.name() + " " + what));
  }

  /**
   * Acts on a start that has failed for good.
   *
   * @param untold the cause, unless its frames have been shown already
   */
  private void afterFailedStart(
      SupervisedMember supervised, String what, @Nullable Throwable untold) {
    Throwable failure = new StartException(supervised.name() + " " + what, untold);
    boolean essential =
        !supervised.hasStarted()
            && supervised.member().isRequired()
            && supervised.isWanted()
            && !supervised.isAwaitedByReload();
    boolean stationStopping = station.state() == State.STOPPING;
    if (essential
        && (stationStopping
            || (station.state() == State.STARTING && !station.isLeaving(supervised)))) {
      giveUp(supervised, failure);
    } else if (supervised.isAwaitedByReload() || station.isLeaving(supervised)) {
      events.error(supervised, capitalised(what), untold);
      supervised.rest(State.FAILED);
    } else if (supervised.hasSucceeded()
        || supervised.member().every() != null
        || (supervised.member().isTask() && supervised.member().isManual())) {
      events.error(supervised, capitalised(what) + nextRunOf(supervised), untold);
      supervised.restBetweenRuns(State.FAILED);
    } else {
      restartOrGiveUp(supervised, what, untold);
    }
  }

  @Override
  public void failed(SupervisedMember supervised, String reason) {
    tell(supervised, StationEvent.Kind.FAILED, "failed: " + reason);
  }

  @Override
  public void ended(SupervisedMember supervised, @Nullable Throwable cause) {
    if (station.isLeaving(supervised)) {
      stopped(supervised, cause);
    } else if (cause != null) {
      String what = "failed: " + Failures.describe(cause);

      if (station
          .fallbacks()
          .goBack(supervised, what, () -> restartOrGiveUp(supervised, what, null))) {
        events.error(supervised, "Failed on trial: " + Failures.describe(cause), cause);
      } else {
        restartOrGiveUp(supervised, what, cause);
      }
    } else if (station.trials().expectsToRunOn(supervised)) {
      endedOnTrial(supervised);
    } else {
      station.failedReleases().endedByItself(supervised);
      afterCleanEnd(supervised);
    }
  }

  /** With no version to go back to, the end counts as a clean one after all. */
  private void endedOnTrial(SupervisedMember supervised) {
    String reason = "it has ended by itself, although it should run on";
    events.error(supervised, "Failed on trial: " + reason, null);
    tell(supervised, StationEvent.Kind.FAILED, "failed on trial: " + reason);
    supervised.failTrial(reason);
    if (!station
        .fallbacks()
        .goBack(supervised, "failed: " + reason, () -> afterCleanEnd(supervised))) {
      afterCleanEnd(supervised);
    }
  }

  private void afterCleanEnd(SupervisedMember supervised) {
    tell(supervised, StationEvent.Kind.STOPPED, "has ended by itself.");
    if (supervised.member().supervision().restart() == Supervision.Restart.ALWAYS) {
      restartOrGiveUp(supervised, "ended by itself", null);
    } else {
      supervised.markCompleted();
      events.info(supervised, "Finished");
    }
  }

  private void tell(SupervisedMember supervised, StationEvent.Kind kind, String predicate) {
    station.chronicle().tell(supervised, kind, supervised.name() + " " + predicate);
    if (kind == StationEvent.Kind.FAILED) {
      supervised.waiters.settleFailure(supervised.name() + " " + predicate);
    }
  }

  @Override
  public void stopped(SupervisedMember supervised, @Nullable Throwable cause) {
    tell(
        supervised,
        StationEvent.Kind.STOPPED,
        cause == null ? "has stopped." : "did not stop cleanly: " + Failures.describe(cause));
    if (cause == null) {
      events.info(supervised, "Stopped");
      return;
    }
    supervised.counters.noteFailure(Failures.describe(cause));
    events.error(supervised, "Did not stop cleanly: " + Failures.describe(cause), cause);
    if (station.state() == State.STOPPING) {
      station.stopBecauseOf(new ServiceFailure(supervised.name() + " did not stop cleanly."));
    }
  }

  private void restartOrGiveUp(
      SupervisedMember supervised, String what, @Nullable Throwable cause) {
    String sentence = capitalised(what);
    String obstacle = RestartPolicy.obstacle(supervised);
    if (obstacle == null) {
      Duration delay = RestartPolicy.delay(supervised.backOffSteps());
      events.error(
          supervised, sentence + " (restarting in " + Quantities.format(delay) + ")", cause);
      supervised.backOff(delay);
      return;
    }
    if (!supervised.isDown()) {
      supervised.noteFailure("it has " + what + ", and " + obstacle);
    }
    if (!supervised.member().isRequired()) {
      supervised.rest(State.FAILED);
      events.error(supervised, sentence + " (not restarting: " + obstacle + ")", cause);
    } else {
      giveUp(
          supervised,
          new ServiceFailure(
              supervised.name() + " " + what + "\nIt is not restarted: " + obstacle + ".", cause));
    }
  }

  private void giveUp(SupervisedMember supervised, Throwable failure) {
    supervised.rest(State.FAILED);
    if (station.state() == State.STOPPING) {
      station.stopBecauseOf(failure);
    } else {
      station.fallbacks().goForward(supervised, () -> station.stopBecauseOf(failure));
    }
  }

  @Override
  public void startIsOpen(SupervisedMember supervised) {
    String note =
        "It has not completed its start. As in Telestion 0.x, the station goes on with it";
    supervised.counters.showOutage(note);
    events.warn(supervised, note);
  }
}
