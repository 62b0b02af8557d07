package dev.telestion.launcher.supervisor;

import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What the supervisor has others do. No method blocks. */
public interface StationActions {
  interface Supervised extends MemberRun {
    CompletableFuture<Void> checkHealth();
  }

  Supervised start(Member member, MemberCounters counters);

  /** What in-process services need before they start. Bounded in time. */
  CompletableFuture<Void> connectBus();

  /** Resolves everything anew. */
  CompletableFuture<Plan> replan();

  /** A plan with earlier versions of the member's archives, if there are any. */
  CompletableFuture<Optional<Plan>> fallBack(Member failed);

  /** The plan is no longer needed. */
  void discard(Plan plan);
}
