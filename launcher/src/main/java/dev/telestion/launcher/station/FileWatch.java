package dev.telestion.launcher.station;

import dev.telestion.descriptors.deploy.Deployer;
import dev.telestion.descriptors.lookup.FileStamps;
import dev.telestion.descriptors.plan.Plan;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * Asks for a reload when a file of any plan so far has changed. It polls, which works for editors
 * that save by renaming, and on network shares.
 */
public final class FileWatch implements Attachment {
  private static final long INTERVAL_MILLIS = 200;

  private final Map<Path, String> handled = new ConcurrentHashMap<>();
  private Map<Path, String> previous = Map.of();

  @Override
  public void adopted(Plan plan) {
    // Known files keep their stamps: after a rollback, the old ones would set off another reload.
    plan.inputs().forEach(handled::putIfAbsent);
  }

  @Override
  public void open(Supervisor supervisor, Vertx vertx) {
    var unused =
        Executors.newSingleThreadScheduledExecutor(work -> Deployer.thread("watch", work))
            .scheduleWithFixedDelay(
                () -> poll(supervisor), INTERVAL_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void poll(Supervisor supervisor) {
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
      var unused = supervisor.reload();
    }
    previous = changed;
  }
}
