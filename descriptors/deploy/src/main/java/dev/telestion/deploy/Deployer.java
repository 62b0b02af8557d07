package dev.telestion.deploy;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.ServiceHost;
import dev.telestion.common.Futures;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.process.ProcessLauncher;
import dev.telestion.deploy.process.ProcessRun;
import dev.telestion.deploy.program.ProgramRun;
import dev.telestion.deploy.vertx.VerticleRun;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Starts members. Its threads end by themselves when idle. */
public final class Deployer {
  private final Vertx vertx;
  private final @Nullable ProcessLauncher processes;
  private final ThreadPoolExecutor constructors;

  /** Without a launcher of processes, as in a service's tests, every verticle runs in this one. */
  public Deployer(Vertx vertx, @Nullable ProcessLauncher processes) {
    this.vertx = vertx;
    this.processes = processes;
    this.constructors =
        new ThreadPoolExecutor(
            16, 16, 2, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.factory("deploy"));
    constructors.allowCoreThreadTimeOut(true);
  }

  /** Begins the start of something that nothing restarts. See the other method. */
  public MemberRun start(Member member, OwningService owner) {
    return start(member, owner, null);
  }

  /**
   * Begins the start, and returns at once. The member's plan must still be open.
   *
   * @param held the mailboxes that outlive this run, if any do
   */
  public MemberRun start(Member member, OwningService owner, Mailboxes.@Nullable Run held) {
    Workload workload = member.workload();
    ServiceHost host = owner instanceof ServiceHost supervised ? supervised : null;
    if (workload instanceof Workload.Unavailable missing) {
      throw missing.cause();
    } else if (workload instanceof Workload.Exec program) {
      return withMailboxes(owner, held, bus -> spawn(member, program, owner, bus));
    } else if (workload instanceof Workload.OwnProcess apart && processes != null && host != null) {
      return withMailboxes(
          owner,
          held,
          bus ->
              new ProcessRun(member, apart, owner.name(), host, bus)
                  .spawn(requireNonNull(processes), vertx));
    } else if (member.ownVertx() != null) {
      throw new StartException(
          member.identifier()
              + " brings Vert.x 5, and so needs a JVM of its own, which only the launcher can start.\nMake it a member of the stack.");
    }
    return new VerticleRun(
        member,
        workload instanceof Workload.OwnProcess apart
            ? apart.verticle()
            : (Workload.InProcess) workload,
        owner,
        vertx,
        constructors);
  }

  private MemberRun spawn(
      Member member, Workload.Exec program, OwningService owner, Mailboxes.Run bus) {
    ProgramRun run =
        ProgramRun.spawn(
            member,
            program,
            owner.name(),
            vertx,
            bus,
            processes == null ? Map.of() : processes.stationVariables().get());
    if (owner instanceof ServiceHost host && program.settings().health() != null) {
      host.addHealthCheck(
          () ->
              Future.fromCompletionStage(
                  run.checkHealth()
                      .exceptionallyCompose(
                          failure -> CompletableFuture.failedFuture(Futures.causeOf(failure)))));
    }
    return run;
  }

  private MemberRun withMailboxes(
      OwningService owner, Mailboxes.@Nullable Run held, Function<Mailboxes.Run, MemberRun> start) {
    ServiceHost host = owner instanceof ServiceHost supervised ? supervised : null;

    if (held != null) {
      return start.apply(held);
    }
    Mailboxes own =
        new Mailboxes(vertx, owner.name(), host == null ? (count, isNoise) -> {} : host);
    Mailboxes.Run only = own.beginRun(/* records= */ false);
    only.markLast();
    MemberRun run = start.apply(only);
    return new MemberRun() {
      @Override
      public CompletableFuture<Void> started() {
        return run.started();
      }

      @Override
      public CompletableFuture<Void> ended() {
        return run.ended();
      }

      @Override
      public CompletableFuture<Void> stop() {
        return run.stop().whenComplete((result, failure) -> own.close());
      }

      @Override
      public CompletableFuture<Void> kill() {
        return run.kill().whenComplete((result, failure) -> own.close());
      }
    };
  }
}
