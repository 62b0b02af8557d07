package dev.telestion.launcher.history;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import dev.telestion.launcher.supervisor.StationEvent;
import dev.telestion.launcher.supervisor.SupervisorListener;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the station's events to its history, on a thread of its own, so that a slow or full disk
 * holds up nothing. Lines that cannot be written are lost, and the log says so once.
 */
public final class HistoryWriter implements SupervisorListener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryWriter.class);
  private static final int LOG_LINES = 20;
  private static final int LONGEST_LOG_LINE = 300;
  private static final int MOST_WAITING = 2000;
  private static final int LINES_PER_WRITE = 100;
  private static final int CLOSE_SECONDS = 3;

  private record Entry(StationEvent event, List<LogFormat.Line> log) {}

  private final HistoryFolder folder;
  private final String station;
  private final BlockingQueue<Entry> waiting = new LinkedBlockingQueue<>(MOST_WAITING);
  private final Executor thread =
      new ThreadPoolExecutor(
          0, 1, 2, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Threads.factory("history"));
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private volatile boolean abandoned;

  // For its thread.
  private @Nullable RunMark mark;
  private boolean warned;

  public HistoryWriter(Path dataDir, String station) {
    this.folder = HistoryFolder.in(dataDir.toAbsolutePath());
    this.station = station;
  }

  /** Before the first event. If the last run was interrupted, the action is told so. */
  public void begin(Consumer<StationEvent> onInterrupted) {
    Instant now = Instant.now();
    inTurn(
        () -> {
          folder.create();
          if (RunMark.clearStale(folder.folder())) {
            StationEvent event =
                StationEvent.of(
                    now,
                    StationEvent.Kind.INTERRUPTED,
                    "The last run of the station did not end in order. Its launcher crashed or was killed, or the power failed.");
            onInterrupted.accept(event);
            write(List.of(new Entry(event, List.of())));
          }
          mark = new RunMark(folder.folder());
        });
  }

  @Override
  public void occurred(StationEvent event) {
    // That one has been written already, ahead of this run's events.
    if (event.kind() == StationEvent.Kind.INTERRUPTED) {
      return;
    }
    boolean failure = event.kind() == StationEvent.Kind.FAILED && event.service() != null;
    Entry entry =
        new Entry(
            event, failure ? Log.get().history().last(LOG_LINES, event.service()) : List.of());
    if (waiting.offer(entry) && scheduled.compareAndSet(false, true)) {
      inTurn(this::writeWaiting);
    }
  }

  /**
   * The launcher is dying: its end counts as an interruption, however orderly the rest of it is.
   */
  public void abandon() {
    abandoned = true;
  }

  @Override
  public void close() {
    CompletableFuture<Void> done = new CompletableFuture<>();
    inTurn(
        () -> {
          if (mark != null && !abandoned) {
            mark.remove();
          }
        });
    thread.execute(() -> done.complete(null));
    done.completeOnTimeout(null, CLOSE_SECONDS, TimeUnit.SECONDS).join();
  }

  private void writeWaiting() {
    scheduled.set(false);
    for (List<Entry> batch = new ArrayList<>();
        waiting.drainTo(batch, LINES_PER_WRITE) > 0;
        batch.clear()) {
      write(batch);
    }
  }

  private void write(List<Entry> entries) {
    attempt(
        () -> {
          folder.append(entries.stream().map(this::lineOf).toList());
          warned = false;
        });
  }

  private String lineOf(Entry entry) {
    Map<String, @Nullable Object> json = EventJson.of(entry.event(), station);
    if (!entry.log().isEmpty()) {
      json.put(
          "log",
          entry.log().stream()
              .map(line -> EventJson.line(line.message(), LONGEST_LOG_LINE))
              .toList());
    }
    return JsonOutput.compact(json);
  }

  private interface Step {
    void run() throws IOException;
  }

  private void inTurn(Step step) {
    thread.execute(() -> attempt(step));
  }

  private void attempt(Step step) {
    try {
      step.run();
    } catch (IOException | BadInputException e) {
      if (!warned) {
        LOG.warn(
            "Cannot write the history in {}, so it will have a gap: {}",
            folder.folder(),
            Failures.reason(e));
      }
      warned = true;
    }
  }
}
