package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.bus.Intake;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** What the supervisor has others do. No method blocks. */
public interface StationActions {
  interface Supervised extends MemberRun {
    CompletableFuture<Void> checkHealth();

    /** Completes once there is something for {@link #checkHealth} to ask, which may be never. */
    default CompletableFuture<Void> hasHealthCheck() {
      return CompletableFuture.completedFuture(null);
    }

    /** Before a stop after which the member does not start again. */
    default void markLast() {}
  }

  Supervised start(Member member, MemberCounters counters);

  /** No further run of the member is expected, so no message need wait for it. */
  default void retire(MemberCounters counters) {}

  /** The member has left the station. */
  default void forget(MemberCounters counters) {}

  /** What the bus knows of the member's queues now. */
  Intake intake(MemberCounters counters);

  /** How many messages have come to the address so far. */
  long messagesTo(String address);

  /** What in-process services need before they start. Bounded in time. */
  CompletableFuture<Void> connectBus();

  enum Replan {
    RELOAD,
    /** A reload that gives versions which were passed over another try. */
    RETRY,
    /** Downloads what is new. An archive whose host fails stays as it is in force. */
    ASK_HOSTS,
    /** The same with what has been downloaded, and no request. */
    USE_DOWNLOADS
  }

  /** Whether the key server still lets all versions in force run. No host is asked. */
  CompletableFuture<Boolean> isStillTrusted(Plan inForce);

  /** Resolves everything anew. */
  CompletableFuture<Plan> replan(Replan kind, Plan inForce);

  /** The same for a reload that will not take place: it makes no folder, and changes no record. */
  CompletableFuture<Plan> preview(Replan kind, Plan inForce);

  /**
   * A plan with earlier versions in place of the suspects, if there are any.
   *
   * @param avoided the digests of versions that are no alternative
   * @param what continues the sentence "The newer version"
   */
  CompletableFuture<Optional<Fallback>> earlier(
      Plan inForce, List<Archive> suspects, Set<String> avoided, String what);

  /** A plan with the proven version before this one. Fails if there is none. */
  CompletableFuture<Plan> rolledBack(Plan inForce, Archive archive);

  /** Completes when the event is on disk, or cannot be put there. */
  CompletableFuture<Void> record(ReleaseEvent event, List<Archive> archives);

  /** How much longer an automatic update has to wait, if no further message comes. */
  Duration untilQuiet();

  /** The plan is no longer needed. */
  void discard(Plan plan);
}
