package dev.telestion.resolver.plan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.Release;
import dev.telestion.common.Debugging;
import dev.telestion.config.Configuration;
import dev.telestion.resolver.model.Readiness;
import dev.telestion.resolver.model.Supervision;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One service of a plan. Nested stacks are flattened into these.
 *
 * @param identifier as written, with secrets masked
 * @param after the names of the members that must run first
 * @param archives those on the way to it, outermost first
 * @param version the label of its descriptor or archive, or else of the stack around it
 * @param stacks the names of the nested stacks that it is part of, outermost first
 */
public record Member(
    String name,
    String identifier,
    Workload workload,
    Configuration config,
    List<String> after,
    boolean optional,
    Supervision supervision,
    List<Archive> archives,
    @Nullable String version,
    List<String> stacks) {

  /** The archive that it comes from most directly. */
  public @Nullable Archive archive() {
    return archives.isEmpty() ? null : archives.get(archives.size() - 1);
  }

  /** Its label and its archive's digest, as far as it has them. */
  public String describeVersion() {
    Archive archive = archive();
    return archive != null
        ? Release.describe(version, archive.sha256())
        : requireNonNullElse(version, "");
  }

  public boolean isVerticle() {
    return workload instanceof Workload.InProcess || workload instanceof Workload.OwnProcess;
  }

  /** Whether it is the bundled recorder, in any process. */
  public boolean isRecorder() {
    Workload.InProcess verticle = verticle();
    return verticle != null
        && verticle.constructor() instanceof VerticleClass main
        && main.name().equals("dev.telestion.services.recording.Recorder");
  }

  /** Whether it is one of the services that come with the launcher, in any process. */
  public boolean isBundled() {
    Workload.InProcess verticle = verticle();
    return verticle != null && verticle.isBundled();
  }

  private Workload.@Nullable InProcess verticle() {
    return workload instanceof Workload.OwnProcess apart
        ? apart.verticle()
        : workload instanceof Workload.InProcess verticle ? verticle : null;
  }

  public boolean isTask() {
    return supervision.schedule().isTask();
  }

  /** The pause between its runs, if it is a task that repeats. */
  public @Nullable Duration every() {
    return supervision.schedule().every();
  }

  public boolean isManual() {
    return supervision.schedule().isManual();
  }

  /** Whether the station needs it in order to start and to be ready. */
  public boolean isRequired() {
    return !optional && !isManual();
  }

  public boolean isUnavailable() {
    return workload instanceof Workload.Unavailable;
  }

  /** Whether a running instance of the one would do for the other. */
  public boolean runsLike(Member other) {
    return workload.runsLike(other.workload)
        && config.values().equals(other.config.values())
        && isTask() == other.isTask()
        && (every() == null) == (other.every() == null);
  }

  /** For the end of a sentence on a start that takes too long. */
  public String awaitedSigns() {
    return workload instanceof Workload.Exec exec && !exec.ready().isEmpty()
        ? "; its \"ready\" waits for "
            + String.join(" and ", exec.ready().stream().map(Readiness::awaited).toList())
        : "";
  }

  /** The version of the Vert.x that it brings and runs on. Null if it uses the launcher's. */
  public @Nullable String ownVertx() {
    return workload instanceof Workload.OwnProcess apart && apart.vertx() != null
        ? requireNonNull(apart.vertx()).version()
        : null;
  }

  /** Whether its JVM has a debug agent, so that a breakpoint may hold it for any time. */
  public boolean isDebugged() {
    return workload instanceof Workload.OwnProcess apart
        ? apart.javaOptions().stream().anyMatch(Debugging::isAgent)
        : isVerticle() && Debugging.hasAgent();
  }

  /** Its start time-out. The default one would end a look at its start in a debugger. */
  public Duration startLimit() {
    return isDebugged()
            && supervision.startTimeoutSetting() == null
            && !supervision.toleratesOpenStart()
        ? Duration.ofDays(1)
        : supervision.startTimeout();
  }
}
