package dev.telestion.launcher.process;

import dev.telestion.common.Threads;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The one place where the launcher ends its process. */
public final class ProcessExit {
  private static final long HOOK_PATIENCE_SECONDS = 5;

  private volatile boolean exiting;

  /** Runs the services' shutdown hooks, but does not let one of them hang the launcher. */
  public void with(int code) {
    exiting = true;
    System.out.flush();
    Threads.start("exit", () -> haltLater(code));
    System.exit(code);
  }

  public void atOnce(int code) {
    Runtime.getRuntime().halt(code);
  }

  /** Calls the handler, which has to end with {@link #atOnce}, if someone else exits the JVM. */
  public void onForeignExit(Runnable handler) {
    Runnable hook =
        () -> {
          if (!exiting) {
            handler.run();
          }
        };
    Runtime.getRuntime().addShutdownHook(Threads.daemon("foreign-exit", hook));
  }

  private void haltLater(int code) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(HOOK_PATIENCE_SECONDS);
    while (System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(deadline - System.nanoTime());
    }
    atOnce(code);
  }
}
