package dev.telestion.launcher.station;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.Threads;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.resolver.lookup.FileStamps;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Asks for a reload when a file of any resolution so far has changed. It polls, which works for
 * editors that save by renaming, and on network shares.
 */
public final class FileWatch implements StationExtension {
  private static final long INTERVAL_MILLIS = 200;
  // Keeps a huge or slow folder from taking more than a tenth of a core.
  private static final int REST_PER_WORK = 10;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.factory("watch"));
  private final Map<Path, String> handled = new ConcurrentHashMap<>();
  private Map<Path, String> previous = Map.of();

  @Override
  public void filesRead(Map<Path, String> inputs) {
    // Known files keep their stamps: after a rollback, the old ones would set off another reload.
    inputs.forEach(handled::putIfAbsent);
  }

  @Override
  public void open(Supervisor supervisor, Vertx vertx, BusCounts traffic) {
    pollIn(INTERVAL_MILLIS, supervisor);
  }

  private void pollIn(long millis, Supervisor supervisor) {
    var unused = timer.schedule(() -> poll(supervisor), millis, TimeUnit.MILLISECONDS);
  }

  private void poll(Supervisor supervisor) {
    long began = System.nanoTime();
    Map<Path, String> changed = new HashMap<>();
    handled.forEach(
        (file, stamp) -> {
          String current = FileStamps.of(file);
          if (!current.equals(stamp)) {
            changed.put(file, current);
          }
        });
    // Only once the files have stood still for a round, so that none is read half written.
    if (!changed.isEmpty() && changed.equals(previous)) {
      handled.putAll(changed);
      var unused = supervisor.reload(StationActions.Replan.RELOAD);
    }
    previous = changed;
    pollIn(
        Math.max(
            INTERVAL_MILLIS,
            REST_PER_WORK * TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began)),
        supervisor);
  }
}
