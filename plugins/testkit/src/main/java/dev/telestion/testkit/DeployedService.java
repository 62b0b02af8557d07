package dev.telestion.testkit;

import static java.util.Objects.requireNonNull;

import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.UnsupervisedPlan;
import dev.telestion.resolver.plan.Plan;
import io.nats.client.Connection;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A running service or stack, and what it has reported. For a stack, the sum of its members. */
public final class DeployedService {
  final Queue<String> errors = new ConcurrentLinkedQueue<>();
  final AtomicLong drops = new AtomicLong();
  final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  final CompletableFuture<Boolean> finish = new CompletableFuture<>();
  private final List<TestHost> hosts = new CopyOnWriteArrayList<>();
  private final UnsupervisedPlan run;

  DeployedService(
      Plan plan, Deployer deployer, @Nullable Connection nats, Consumer<Throwable> onFailure) {
    try {
      run =
          UnsupervisedPlan.start(
              plan,
              deployer,
              member -> {
                TestHost host = new TestHost(member.name(), this, nats, onFailure);
                hosts.add(host);
                return host;
              },
              member -> {});
    } catch (CompletionException e) {
      throw BoundedWaits.unchecked(requireNonNull(e.getCause()));
    }
  }

  /** The descriptions of what counts in {@code errors}, oldest first. */
  public List<String> errors() {
    return List.copyOf(errors);
  }

  public long drops() {
    return drops.get();
  }

  /** Waits for the service to report failure, and gives the cause. */
  public Throwable awaitFailure() {
    return BoundedWaits.get(failure, "the service to fail");
  }

  /** Waits for the service, or a member of the stack, to report that it has finished. */
  public void awaitFinish() {
    Object outcome =
        BoundedWaits.get(CompletableFuture.anyOf(finish, failure), "the service to finish");
    if (outcome instanceof Throwable cause) {
      throw new AssertionError("The service failed instead of finishing: " + cause, cause);
    }
  }

  /** Runs every health check once, and gives the first failure. */
  public Optional<Throwable> checkHealth() {
    Future<?> all = Future.all(hosts.stream().flatMap(TestHost::runHealthChecks).toList());
    return BoundedWaits.get(
        all.toCompletionStage()
            .toCompletableFuture()
            .handle((healthy, cause) -> Optional.ofNullable(cause)),
        "the health checks");
  }

  /** Stops it, members in reverse order, and throws if that does not go cleanly. */
  public void stop() {
    Throwable failure = stopQuietly();
    if (failure != null) {
      throw BoundedWaits.unchecked(failure);
    }
  }

  @Nullable Throwable stopQuietly() {
    return run.stop();
  }
}
