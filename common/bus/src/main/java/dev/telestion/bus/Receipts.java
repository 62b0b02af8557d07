package dev.telestion.bus;

import java.util.Collection;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds out that tasks have run, by sending a task of our own after them. */
public final class Receipts {
  private Receipts() {}

  /** Runs the action once every one of the queues has done what it holds now. */
  public static void after(Collection<? extends Executor> queues, Runnable action) {
    AtomicInteger open = new AtomicInteger(queues.size() + 1);
    Runnable receipt =
        () -> {
          if (open.decrementAndGet() == 0) {
            action.run();
          }
        };
    for (Executor queue : queues) {
      try {
        queue.execute(receipt);
      } catch (RejectedExecutionException undeployed) {
        receipt.run();
      }
    }
    receipt.run();
  }
}
