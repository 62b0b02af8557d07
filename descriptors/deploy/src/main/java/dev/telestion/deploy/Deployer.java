package dev.telestion.deploy;

import dev.telestion.common.Threads;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.member.OwningService;
import dev.telestion.deploy.program.ProgramRun;
import dev.telestion.deploy.vertx.VerticleRun;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Vertx;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Starts members. Its threads end by themselves when idle. */
public final class Deployer {
  private final CompletableFuture<Vertx> vertx;
  private final ThreadPoolExecutor constructors;

  /** Verticles wait for the future; child processes do not. */
  public Deployer(CompletableFuture<Vertx> vertx) {
    this.vertx = vertx;
    this.constructors =
        new ThreadPoolExecutor(
            16, 16, 2, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.factory("deploy"));
    constructors.allowCoreThreadTimeOut(true);
  }

  /** Begins the start, and returns at once. The member's plan must still be open. */
  public MemberRun start(Member member, OwningService owner) {
    if (member.workload() instanceof Workload.Unavailable missing) {
      throw missing.cause();
    }
    return member.workload() instanceof Workload.InProcess verticle
        ? new VerticleRun(member, verticle, owner, vertx, constructors)
        : ProgramRun.spawn(member, (Workload.Exec) member.workload(), owner.name());
  }
}
