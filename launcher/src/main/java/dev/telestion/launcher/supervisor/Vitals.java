package dev.telestion.launcher.supervisor;

import dev.telestion.bus.Intake;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What the supervisor has observed of one member over time: its failures, its drops, and whether it
 * takes its messages. The bus only counts. This class compares the counts from one look to the
 * next, and dates each change on the supervisor's clock.
 */
final class Vitals {
  static final Duration STALL = Duration.ofSeconds(20);
  private static final Duration DROPPING = Duration.ofSeconds(30);

  /** Longer than any problem outlasts its cause, so that no event can come round again. */
  private static final Duration LATELY = SupervisedMember.STABLE_AFTER.multipliedBy(2);

  private final Scheduler clock;
  private Intake intake = Intake.NONE;
  private boolean listensToEvents;
  private long losses;
  private long takenBeforeRun;
  private boolean hasRested;
  private @Nullable Duration lastLoss;
  private @Nullable Duration lastFailure;
  private @Nullable Duration lastTrouble;
  private @Nullable Duration waitingSince;
  private boolean unsteady;

  Vitals(Scheduler clock) {
    this.clock = clock;
  }

  /** Takes the present counts. */
  void look(Intake now, long lostSoFar, boolean running) {
    boolean moved = now.taken() != intake.taken();
    if (!running || now.waiting() == 0) {
      waitingSince = null;
    } else if (moved || waitingSince == null) {
      waitingSince = clock.elapsed();
    }
    hasRested |= running && !moved && now.waiting() == 0 && now.taken() > takenBeforeRun;
    if (lostSoFar != losses) {
      lastLoss = clock.elapsed();
      lastTrouble = lastLoss;
    }
    listensToEvents |= now.inlets().stream().anyMatch(Intake::isForEvents);
    losses = lostSoFar;
    intake = now;
  }

  void runBegins() {
    takenBeforeRun = intake.taken();
    hasRested = false;
  }

  void failed() {
    unsteady |= isWithin(lastFailure, SupervisedMember.STABLE_AFTER);
    lastFailure = clock.elapsed();
    lastTrouble = lastFailure;
  }

  /** Also after a clean end, under a policy that always restarts. */
  void restarts() {
    lastTrouble = clock.elapsed();
  }

  void ranSteadily() {
    unsteady = false;
  }

  /** It has been restarted, stopped or changed, and begins with a clean record. */
  void forgive() {
    unsteady = false;
    lastFailure = null;
    lastLoss = null;
  }

  Intake intake() {
    return intake;
  }

  boolean isUnsteady() {
    return unsteady;
  }

  boolean isDropping() {
    return isWithin(lastLoss, DROPPING);
  }

  /** For how long messages have waited while it ran and took none. */
  Duration stalledFor() {
    return waitingSince == null ? Duration.ZERO : clock.elapsed().minus(waitingSince);
  }

  /** Whether its latest run has handled a message, and gone on to the next. */
  boolean hasHandledAMessage() {
    return hasRested || intake.taken() - takenBeforeRun > 1;
  }

  boolean listensToEvents() {
    return listensToEvents;
  }

  boolean hasLatelyLostOrRestarted() {
    return isWithin(lastTrouble, LATELY);
  }

  private boolean isWithin(@Nullable Duration moment, Duration span) {
    return moment != null && clock.elapsed().minus(moment).compareTo(span) < 0;
  }
}
