package dev.telestion.resolver.model;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a service is kept running. A component is null where it was not set. */
public record Supervision(
    @Nullable Restart restartSetting,
    @Nullable Long maxRestartsSetting,
    @Nullable Duration startTimeoutSetting,
    @Nullable Duration stopTimeoutSetting,
    boolean toleratesOpenStart,
    @Nullable Expectation expectation,
    Schedule schedule) {
  /** Telestion 0.x never waited for a start, so many of its verticles never complete theirs. */
  static final Supervision LEGACY =
      new Supervision(null, null, null, null, /* toleratesOpenStart= */ true, null, Schedule.UNSET);

  public Supervision(
      @Nullable Restart restart,
      @Nullable Long maxRestarts,
      @Nullable Duration startTimeout,
      @Nullable Duration stopTimeout) {
    this(
        restart,
        maxRestarts,
        startTimeout,
        stopTimeout,
        /* toleratesOpenStart= */ false,
        null,
        Schedule.UNSET);
  }

  public static final Supervision UNSET = new Supervision(null, null, null, null);

  public enum Restart {
    ON_FAILURE,
    ALWAYS,
    NEVER
  }

  static Supervision read(DescriptorFields fields) {
    String restart = fields.choice("restart", List.of("on-failure", "always", "never"));
    return new Supervision(
        restart == null
            ? null
            : Restart.valueOf(restart.toUpperCase(Locale.ROOT).replace('-', '_')),
        fields.whole("maxRestarts", 0, Integer.MAX_VALUE),
        fields.duration("startTimeout"),
        fields.duration("stopTimeout"),
        /* toleratesOpenStart= */ false,
        Expectation.read(fields),
        Schedule.read(fields));
  }

  /** These settings, and the other's where these are unset. */
  public Supervision or(Supervision other) {
    return new Supervision(
        restartSetting != null ? restartSetting : other.restartSetting,
        maxRestartsSetting != null ? maxRestartsSetting : other.maxRestartsSetting,
        startTimeoutSetting != null ? startTimeoutSetting : other.startTimeoutSetting,
        stopTimeoutSetting != null ? stopTimeoutSetting : other.stopTimeoutSetting,
        toleratesOpenStart || other.toleratesOpenStart,
        expectation != null ? expectation : other.expectation,
        schedule.or(other.schedule));
  }

  public Supervision with(Schedule other) {
    return new Supervision(
        restartSetting,
        maxRestartsSetting,
        startTimeoutSetting,
        stopTimeoutSetting,
        toleratesOpenStart,
        expectation,
        other);
  }

  /** The same for a member that only the operator starts. */
  public Supervision asManual() {
    return with(new Schedule(schedule.taskSetting(), schedule.every(), true));
  }

  public Restart restart() {
    return Objects.requireNonNullElse(restartSetting, Restart.ON_FAILURE);
  }

  public long maxRestarts() {
    return Objects.requireNonNullElse(maxRestartsSetting, Long.MAX_VALUE);
  }

  public Duration startTimeout() {
    return Objects.requireNonNullElse(
        startTimeoutSetting, Duration.ofSeconds(toleratesOpenStart ? 10 : 60));
  }

  public Duration stopTimeout() {
    return Objects.requireNonNullElse(stopTimeoutSetting, Duration.ofSeconds(20));
  }
}
