package dev.telestion.deploy;

import dev.telestion.common.Futures;
import dev.telestion.common.Quantities;
import dev.telestion.common.StartException;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.time.Duration;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Runs a plan without a supervisor: its members start in order and stop in reverse, and nothing
 * restarts. Both methods block, each step for no longer than the member's time-outs.
 */
public final class UnsupervisedPlan {
  private record Running(Member member, MemberRun instance) {}

  private final Deque<Running> running = new ConcurrentLinkedDeque<>();
  private final CompletableFuture<Void> failed = new CompletableFuture<>();
  private volatile boolean stopping;

  private UnsupervisedPlan() {}

  /**
   * Starts all members, or none that stays. The plan may be closed afterwards.
   *
   * @param owners told when a member fails later
   * @throws CompletionException with the reason why a member did not start
   */
  public static UnsupervisedPlan start(
      Plan plan,
      Deployer deployer,
      Function<Member, OwningService> owners,
      Consumer<Member> onFailedStart) {
    UnsupervisedPlan run = new UnsupervisedPlan();
    for (Member member : plan.members()) {
      if (member.isManual() || member.every() != null) {
        LoggerFactory.getLogger(UnsupervisedPlan.class)
            .warn(
                "{} {}, since no supervisor looks after this stack. Make the stack a member of the station.",
                member.name(),
                member.isManual() ? "is manual and cannot be started" : "runs only once");
      }
      if (member.isManual()) {
        continue;
      }
      OwningService owner = owners.apply(member);
      MemberRun instance = deployer.start(member, owner);
      run.running.push(new Running(member, instance));
      Throwable failure =
          await(
              member.isTask()
                  ? instance.started().thenCompose(started -> instance.ended())
                  : instance.started(),
              member.supervision().startTimeout(),
              member,
              member.isTask() ? "end" : "start");
      if (failure == null) {
        Futures.when(
            instance.ended(),
            cause -> {
              if (cause != null && !run.stopping && !member.optional()) {
                run.failed.complete(null);
                owner.fail(cause);
              }
            });
      } else if (member.optional()) {
        LoggerFactory.getLogger(UnsupervisedPlan.class)
            .warn("{} did not start: {}", member.name(), failure.toString());
        var unused = instance.kill();
      } else {
        var unused = run.stop();
        onFailedStart.accept(member);
        throw new CompletionException(failure);
      }
    }

    return run;
  }

  /** Completes if a required member fails after its start. */
  public CompletableFuture<Void> failed() {
    return failed;
  }

  /** Stops every member, and returns the first failure to do so cleanly. */
  public @Nullable Throwable stop() {
    stopping = true;
    Throwable first = null;
    for (Running next = running.poll(); next != null; next = running.poll()) {
      Member member = next.member();
      Throwable failure =
          await(next.instance().stop(), member.supervision().stopTimeout(), member, "stop");
      if (failure != null) {
        var unused = next.instance().kill();
        first = first == null ? failure : first;
      }
    }
    return first;
  }

  private static @Nullable Throwable await(
      CompletableFuture<Void> step, Duration timeout, Member member, String verb) {
    try {
      step.copy().orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).join();
      return null;
    } catch (RuntimeException e) {
      Throwable cause = Futures.causeOf(e);
      return cause instanceof TimeoutException && !step.isDone()
          ? new StartException(
              member.name() + " did not " + verb + " within " + Quantities.format(timeout))
          : cause;
    }
  }
}
