package dev.telestion.descriptors.deploy;

import dev.telestion.descriptors.plan.Member;
import dev.telestion.descriptors.plan.Workload;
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
            16,
            16,
            2,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            work -> thread("deploy", work));
    constructors.allowCoreThreadTimeOut(true);
  }

  /** Begins the start, and returns at once. The member's plan must still be open. */
  public Instance start(Member member, Owner owner) {
    return member.workload() instanceof Workload.InProcess verticle
        ? new VerticleInstance(member, verticle, owner, vertx, constructors)
        : ChildProcess.spawn(member, (Workload.Exec) member.workload(), owner.name());
  }

  /** A daemon thread, not yet started, that keeps no service's class loader alive. */
  public static Thread thread(String role, Runnable work) {
    Thread thread = new Thread(work, "telestion-" + role);
    thread.setDaemon(true);
    thread.setContextClassLoader(Deployer.class.getClassLoader());
    return thread;
  }
}
