package dev.telestion.launcher.supervisor;

import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.plan.Member;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The station at one moment; only the counters stay live.
 *
 * @param state starting, running or stopping
 * @param ready whether every required member runs, or has done its work
 */
public record StationStatus(
    String name, State state, boolean ready, boolean reloading, List<Service> services) {

  /**
   * One member.
   *
   * @param since when it entered its state
   * @param hasStarted whether this version of it has ever started
   * @param isWanted false once the operator has stopped it
   * @param release null without an archive
   * @param outage why it cannot do its work although it runs
   */
  public record Service(
      Member member,
      State state,
      Instant since,
      boolean hasStarted,
      boolean isWanted,
      MemberCounters counters,
      @Nullable ReleaseStatus release,
      @Nullable Problem problem,
      @Nullable String outage,
      @Nullable MemberRun run) {
    /** Null unless it has a process of its own right now. */
    public @Nullable Long pid() {
      return run == null ? null : run.pid();
    }
  }
}
