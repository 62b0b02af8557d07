package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.resolver.plan.Plan;
import java.util.List;

/**
 * What every part of the supervisor works with. All of them run on its one thread.
 *
 * @param lifetime ends when the launcher begins to stop
 * @param reconcile has the {@link Reconciler} look at everything again, after the present task
 */
record SupervisorContext(
    MemberTable members,
    StationActions actions,
    EventPublisher events,
    Chronicle chronicle,
    CallbackScope lifetime,
    Runnable reconcile) {
  void wake() {
    reconcile.run();
  }

  /** The plan in force. */
  Plan plan() {
    return members.plan();
  }

  /** Has the event written to the release records, without waiting for that. */
  void record(ReleaseEvent event, List<Archive> archives) {
    if (!archives.isEmpty()) {
      var unused = actions.record(event, archives);
    }
  }
}
