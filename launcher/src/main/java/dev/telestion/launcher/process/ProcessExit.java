package dev.telestion.launcher.process;

import dev.telestion.common.Threads;
import dev.telestion.launcher.log.Log;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The one place where the launcher ends its process. */
public final class ProcessExit {
  private static final long HOOK_PATIENCE_SECONDS = 5;
  private static final Duration READER_PATIENCE = Duration.ofSeconds(15);
  private static final Duration MOMENT = Duration.ofMillis(300);

  private volatile boolean exiting;
  private volatile Runnable lastStep = () -> {};

  /** The step runs once the log has been written, and may block. */
  public void beforeExit(Runnable step) {
    lastStep = step;
  }

  /** Lets a slow reader have the whole log, and runs the services' shutdown hooks for a while. */
  public void with(int code) {
    exiting = true;
    Log.get().writeDirectly(READER_PATIENCE);

    lastStep.run();
    Threads.start("exit", () -> haltLater(code));

    System.out.flush();
    System.exit(code);
  }

  public void atOnce(int code) {
    try {
      CompletableFuture.runAsync(() -> Log.get().flush(MOMENT), Threads.perTask("last-lines"))
          .completeOnTimeout(null, 2 * MOMENT.toMillis(), TimeUnit.MILLISECONDS)
          .join();
    } finally {
      Runtime.getRuntime().halt(code);
    }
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
