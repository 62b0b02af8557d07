package dev.telestion.archives.releases;

import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The record of one version.
 *
 * @param signatureSha256 names the signature file that came with it, if one did
 * @param started whether it has started here, and the cache has therefore kept it
 * @param deaths how often a launcher has died while it was on trial
 * @param attempts the launchers that have it on trial
 */
public record Release(
    String sha256,
    @Nullable String signatureSha256,
    State state,
    boolean started,
    int deaths,
    Set<String> attempts,
    ReleaseMarks marks) {
  private static final int DEATHS_TO_PASS_OVER = 2;

  public enum State {
    ON_TRIAL,
    /** It has passed its trial, but has not worked on messages yet. */
    PROVISIONAL,
    PROVEN,
    /** A launcher died during its trial, perhaps only of a power cut. */
    INTERRUPTED,
    FAILED,
    ROLLED_BACK
  }

  public static Release untried(String sha256, @Nullable String signatureSha256) {
    return new Release(
        sha256,
        signatureSha256,
        State.ON_TRIAL,
        /* started= */ false,
        0,
        Set.of(),
        ReleaseMarks.NONE);
  }

  /** The first digits of a digest, for messages. */
  public static String shortName(String sha256) {
    return sha256.substring(0, 12);
  }

  /** A version for messages: its label, if it has one, and the first digits of its digest. */
  public static String describe(@Nullable String label, String sha256) {
    return label == null ? shortName(sha256) : label + " (" + shortName(sha256) + ")";
  }

  public boolean isProven() {
    return state == State.PROVEN || state == State.PROVISIONAL;
  }

  public boolean hasFailed() {
    return state != State.ON_TRIAL && !isProven();
  }

  /** Whether not even a plain {@code run} or {@code reload} gives it another try. */
  public boolean isPassedOver() {
    return state == State.ROLLED_BACK || deaths >= DEATHS_TO_PASS_OVER;
  }

  /** Whether a station may go back to it. */
  boolean isFallback() {
    return started && (!hasFailed() || state == State.INTERRUPTED);
  }

  /** Why a version that has failed does not run, and how to have it run. */
  public String objection() {
    String what =
        state == State.ROLLED_BACK
            ? "was rolled back"
            : deaths >= DEATHS_TO_PASS_OVER
                ? "was on trial twice when the launcher died"
                : state == State.INTERRUPTED
                    ? "was on trial when the launcher died"
                    : "failed on trial";
    return "The newer version %s %s. 'telestion reload%s' gives it another try."
        .formatted(shortName(sha256), what, isPassedOver() ? " --retry" : "");
  }

  Release after(ReleaseEvent event, String launcher, String boot) {
    Set<String> others = new TreeSet<>(attempts);
    others.remove(launcher);
    Set<String> all = new TreeSet<>(attempts);
    all.add(launcher);
    return switch (event.kind()) {
      case ATTEMPTED ->
          state == State.PROVEN
              ? this
              : with(state, deaths, all)
                  .marked(new ReleaseMarks(marks.ranOn(), boot, marks.rebooted()));
      case STARTED ->
          new Release(sha256, signatureSha256, state, /* started= */ true, deaths, attempts, marks);
      case STOPPED -> with(state, deaths, others);
      case PROVISIONAL, PROVEN ->
          with(
                  event.kind() == ReleaseEvent.Kind.PROVEN || state == State.PROVEN
                      ? State.PROVEN
                      : State.PROVISIONAL,
                  0,
                  Set.of())
              .marked(
                  new ReleaseMarks(
                      event.running().stream().map(ReleaseMarks::keyOf).collect(Collectors.toSet()),
                      "",
                      /* rebooted= */ false));
      case FAILED ->
          state == State.PROVEN || state == State.ROLLED_BACK
              ? this
              : with(State.FAILED, deaths, others);
      case ROLLED_BACK -> with(State.ROLLED_BACK, deaths, others);
      case INCONCLUSIVE ->
          state != State.FAILED
              ? this
              : untried(sha256, signatureSha256)
                  .with(deaths == 0 ? State.ON_TRIAL : State.INTERRUPTED, deaths, attempts);
      case RETRIED -> hasFailed() ? untried(sha256, signatureSha256) : this;
    };
  }

  /**
   * Replicas that died together count as one death. The first restart of the whole machine counts
   * as none, since a power cut is its likeliest cause.
   */
  Release afterDeaths(Predicate<String> isAlive, String boot) {
    Set<String> alive = attempts.stream().filter(isAlive).collect(Collectors.toSet());
    if (alive.equals(attempts)) {
      return this;
    } else if (!marks.rebooted() && !marks.boot().isEmpty() && !marks.boot().equals(boot)) {
      return with(state, deaths, alive)
          .marked(new ReleaseMarks(marks.ranOn(), "", /* rebooted= */ true));
    }
    return with(
        state == State.ON_TRIAL || state == State.PROVISIONAL ? State.INTERRUPTED : state,
        deaths + 1,
        alive);
  }

  private Release marked(ReleaseMarks newMarks) {
    return new Release(sha256, signatureSha256, state, started, deaths, attempts, newMarks);
  }

  Release withoutFiles() {
    return new Release(
        sha256, signatureSha256, state, /* started= */ false, deaths, attempts, marks);
  }

  Release signedWith(@Nullable String signature) {
    return signature == null
        ? this
        : new Release(sha256, signature, state, started, deaths, attempts, marks);
  }

  private Release with(State newState, int newDeaths, Set<String> newAttempts) {
    return new Release(sha256, signatureSha256, newState, started, newDeaths, newAttempts, marks);
  }
}
