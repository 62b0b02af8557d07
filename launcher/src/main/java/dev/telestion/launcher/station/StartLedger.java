package dev.telestion.launcher.station;

import dev.telestion.archives.Archive;
import dev.telestion.common.Threads;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.launcher.supervisor.SupervisorListener;
import dev.telestion.resolver.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Records each archive as the last that started, once the services that it brings have. */
final class StartLedger implements SupervisorListener, Executor, AutoCloseable {
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Threads.factory("ledger"));
  private List<Archive> unproven = new ArrayList<>();

  @Override
  public void adopted(Plan plan) {
    unproven = new ArrayList<>(plan.archives());
  }

  @Override
  public void changed(StationStatus status) {
    for (Archive archive : List.copyOf(unproven)) {
      if (hasStarted(archive, status)) {
        unproven.remove(archive);
        execute(archive::markStarted);
      }
    }
  }

  private static boolean hasStarted(Archive archive, StationStatus status) {
    boolean any = false;
    for (StationStatus.Service service : status.services()) {
      if (service.member().archives().contains(archive)) {
        if (!service.hasStarted() && !service.member().optional()) {
          return false;
        }
        any |= service.hasStarted();
      }
    }
    return any;
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LoggerFactory.getLogger(StartLedger.class)
                .warn("Could not update the cache: {}", e.getMessage());
          }
        });
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      boolean unused = thread.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
