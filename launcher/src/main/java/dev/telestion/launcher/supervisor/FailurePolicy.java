package dev.telestion.launcher.supervisor;

import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.resolver.model.Supervision;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Decides what follows from what happens to a member. */
final class FailurePolicy implements SupervisedMember.Listener {
  /** The part of the supervisor that these decisions act on. */
  interface Station {
    State state();

    boolean isLeaving(SupervisedMember slot);

    void wake();

    void fallBack(SupervisedMember slot, Runnable otherwise);

    void stopBecauseOf(Throwable failure);
  }

  private final Station station;
  private final EventPublisher reporter;

  FailurePolicy(Station station, EventPublisher reporter) {
    this.station = station;
    this.reporter = reporter;
  }

  @Override
  public void changed() {
    station.wake();
  }

  @Override
  public void started(SupervisedMember slot, Duration took) {
    reporter.info(slot, "Started " + slot.member().identifier() + " in " + took.toMillis() + " ms");
  }

  @Override
  public void didNotStart(SupervisedMember slot, Throwable cause) {
    String reason = Failures.describe(cause);
    boolean firstAttempt = !slot.hasStarted && !slot.onProbation;
    if (firstAttempt && !slot.member().archives().isEmpty() && !station.isLeaving(slot)) {
      reporter.error(slot, "Did not start: " + reason, cause);
      station.fallBack(slot, () -> afterFailedStart(slot, reason, null));
    } else {
      afterFailedStart(slot, reason, cause);
    }
  }

  /**
   * Acts on a start that has failed for good.
   *
   * @param untold the cause, unless its frames have been shown already
   */
  private void afterFailedStart(SupervisedMember slot, String reason, @Nullable Throwable untold) {
    Throwable failure = new StartException(slot.name() + " did not start: " + reason, untold);
    boolean essential =
        !slot.hasStarted && !slot.member().optional() && slot.wanted && !slot.onProbation;
    boolean stationStopping = station.state() == State.STOPPING;
    if (essential
        && (stationStopping || (station.state() == State.STARTING && !station.isLeaving(slot)))) {
      slot.rest(State.FAILED);
      station.stopBecauseOf(failure);
    } else if (slot.onProbation || station.isLeaving(slot)) {
      reporter.error(slot, "Did not start: " + reason, untold);
      slot.rest(State.FAILED);
    } else {
      restartOrGiveUp(slot, "did not start: " + reason, untold);
    }
    slot.settleStart(failure);
  }

  @Override
  public void ended(SupervisedMember slot, @Nullable Throwable cause) {
    if (station.isLeaving(slot)) {
      stopped(slot, cause);
    } else if (cause != null) {
      restartOrGiveUp(slot, "failed: " + Failures.describe(cause), cause);
    } else if (slot.member().supervision().restart() == Supervision.Restart.ALWAYS) {
      restartOrGiveUp(slot, "ended by itself", null);
    } else {
      slot.completed = true;
      reporter.info(slot, "Finished");
    }
  }

  @Override
  public void stopped(SupervisedMember slot, @Nullable Throwable cause) {
    if (cause == null) {
      reporter.info(slot, "Stopped");
      return;
    }
    slot.counters.noteFailure(Failures.describe(cause));
    reporter.error(slot, "Did not stop cleanly: " + Failures.describe(cause), cause);
    if (station.state() == State.STOPPING) {
      station.stopBecauseOf(new ServiceFailure(slot.name() + " did not stop cleanly."));
    }
  }

  private void restartOrGiveUp(SupervisedMember slot, String what, @Nullable Throwable cause) {
    String sentence = Character.toUpperCase(what.charAt(0)) + what.substring(1);
    String obstacle = RestartPolicy.obstacle(slot.member().supervision(), slot.recentRestarts);
    if (obstacle == null) {
      Duration delay = RestartPolicy.delay(slot.recentRestarts);
      reporter.error(slot, sentence + " (restarting in " + Quantities.format(delay) + ")", cause);
      slot.backOff(delay);
      return;
    }
    slot.rest(State.FAILED);
    if (slot.member().optional()) {
      reporter.error(slot, sentence + " (not restarting: " + obstacle + ")", cause);
    } else {
      station.stopBecauseOf(
          new ServiceFailure(
              slot.name() + " " + what + "\nIt is not restarted: " + obstacle + ".", cause));
    }
  }
}
