package dev.telestion.launcher.supervisor;

import dev.telestion.descriptors.deploy.Instance;
import dev.telestion.descriptors.plan.Member;
import dev.telestion.descriptors.plan.Plan;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What the supervisor has others do. No method blocks. */
public interface Effects {
  interface Supervised extends Instance {
    CompletableFuture<Void> checkHealth();
  }

  Supervised start(Member member, Counters counters);

  /** What in-process services need before they start. Bounded in time. */
  CompletableFuture<Void> connectBus();

  /** Resolves everything anew. */
  CompletableFuture<Plan> replan();

  /** A plan with earlier versions of the member's archives, if there are any. */
  CompletableFuture<Optional<Plan>> fallBack(Member failed);

  /** The plan is no longer needed. */
  void discard(Plan plan);
}
