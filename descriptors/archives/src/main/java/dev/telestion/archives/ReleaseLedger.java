package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes one launcher's release events to the cache, in order and on a thread of its own. An
 * attempt that it has not ended when the process ends counts against that version.
 */
public final class ReleaseLedger implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReleaseLedger.class);
  private static final int CLOSE_SECONDS = 20;

  private final Path cacheDir;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, Threads.factory("ledger"));
  private final Map<String, Archive> openAttempts = new HashMap<>();
  private volatile boolean abandoned;

  /** Its lock tells other launchers that this one is alive. */
  private @Nullable Workspace presence;

  public ReleaseLedger(Path cacheDir) {
    this.cacheDir = cacheDir;
    thread.setRemoveOnCancelPolicy(true);
    thread.setKeepAliveTime(10, TimeUnit.SECONDS);
    thread.allowCoreThreadTimeOut(true);
  }

  /** Completes when the events are on disk. A cache that cannot be written costs a warning. */
  public CompletableFuture<Void> record(ReleaseEvent event, List<Archive> archives) {
    return archives.isEmpty()
        ? CompletableFuture.completedFuture(null)
        : inTurn(() -> archives.forEach(archive -> write(event, archive)));
  }

  /** The same after a delay, unless the result is cancelled before. */
  public Future<?> recordAfter(Duration delay, ReleaseEvent event, List<Archive> archives) {
    return thread.schedule(
        () -> archives.forEach(archive -> write(event, archive)),
        delay.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** Marks these versions as in use for as long as they stay open. */
  public void markRunning(List<Archive> archives) {
    for (Archive archive : archives) {
      var unused =
          inTurn(() -> archive.parts().forEach(part -> ((VerifiedArchive) part).markRunning()));
    }
  }

  /** Runs the task after all that has been recorded so far. */
  public CompletableFuture<Void> inTurn(Runnable task) {
    return CompletableFuture.runAsync(task, thread);
  }

  /** The launcher is dying: its open attempts stay open, however orderly the rest of its end is. */
  public void abandon() {
    abandoned = true;
  }

  private void write(ReleaseEvent event, Archive archive) {
    if (abandoned || archive.location().recordedAs().isEmpty()) {
      return;
    }
    String version = archive.version();
    if (event.kind() == ReleaseEvent.Kind.ATTEMPTED) {
      if (archive.selection().proven() && !archive.selection().provisional()) {
        return;
      }
      openAttempts.put(version, archive);
    } else if (event.kind() == ReleaseEvent.Kind.STOPPED && openAttempts.remove(version) == null) {
      return;
    }
    try {
      if (presence == null && event.kind() == ReleaseEvent.Kind.ATTEMPTED) {
        presence = Workspace.inCache(new Cache(cacheDir), null);
      }
      for (Archive part : archive.parts()) {
        ((VerifiedArchive) part).record(event, presence == null ? "" : presence.name());
      }
    } catch (IOException | BadInputException e) {
      LOG.warn(
          "Cannot keep the record of {} in the cache {}, so there may be no going back: {}.",
          archive.location(),
          cacheDir,
          Failures.reason(e));
    }
  }

  /** Ends the open attempts, as a clean stop does. */
  @Override
  public void close() {
    inTurn(
            () -> {
              List.copyOf(openAttempts.values())
                  .forEach(archive -> write(ReleaseEvent.STOPPED, archive));
              if (presence != null) {
                presence.close();
              }
              abandoned = true;
            })
        .completeOnTimeout(null, CLOSE_SECONDS, TimeUnit.SECONDS)
        .join();
  }
}
