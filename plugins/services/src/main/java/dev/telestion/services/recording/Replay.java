package dev.telestion.services.recording;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.bus.body.Times;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.store.StoredMessage;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Publishes recordings to the addresses that they came from, and then finishes. */
public final class Replay extends TelestionVerticle<Replay.Config> implements WithFlow, WithTiming {
  private static final double LONGEST_PAUSE_NANOS = 60e9;

  record Config(
      @JsonProperty("DATA_DIR") Path dataDir,
      Path file,
      double speed,
      List<String> addresses,
      String from,
      String to,
      boolean keepTimes) {
    Config {
      if (speed < 0) {
        throw new IllegalArgumentException("speed must not be negative");
      }
    }
  }

  private final Map<String, Outlet> outlets = new HashMap<>();
  private final Queue<StoredMessage> queue = new ArrayDeque<>();
  private long from;
  private long to;
  private @Nullable StoredMessage previous;
  private double dueNanos;
  private long began;
  private long played;
  private long passedOver;
  private boolean stopping;

  public Replay() {
    setDefaultConfig(
        new JsonObject()
            .put("DATA_DIR", ".")
            .put("speed", 1)
            .put("addresses", new JsonArray())
            .put("from", "")
            .put("to", "")
            .put("keepTimes", false));
  }

  @Override
  public void onStart(Promise<Void> started) {
    from = timeOf("from", getConfig().from(), Long.MIN_VALUE);
    to = timeOf("to", getConfig().to(), Long.MAX_VALUE);
    if (from >= to) {
      throw new ServiceFailure("from must lie before to");
    }
    BlockingWorker worker = new BlockingWorker(this, "replay");
    worker
        .call(() -> new Playlist(source()))
        .recover(cause -> Future.failedFuture(cannotRead(cause)))
        .onFailure(started::fail)
        .onSuccess(
            playlist -> {
              closeAtStop(() -> worker.run(playlist::close));
              started.complete();
              play(() -> worker.call(playlist::next));
            });
  }

  @Override
  public void onStop() {
    stopping = true;
  }

  private Path source() {
    Path file = getConfig().file();
    Path stored = getConfig().dataDir().resolve(file);
    return Files.notExists(file) && Files.exists(stored) ? stored : file;
  }

  private void play(Supplier<Future<Optional<Playlist.Batch>>> batches) {
    for (StoredMessage entry = queue.peek(); entry != null && !stopping; entry = queue.peek()) {
      long early = millisUntil(entry);
      Outlet outlet = outlets.computeIfAbsent(entry.address(), this::patientOutlet);
      if (early > 0) {
        timeout(early, id -> play(batches));
        return;
      } else if (outlet.isFull()) {
        outlet.whenReady(() -> play(batches));
        return;
      }
      Map<String, String> headers =
          getConfig().keepTimes() ? Map.of(Times.HEADER, Times.format(entry.micros())) : Map.of();
      outlet.publish(queue.remove().body(), headers);
      played++;
    }
    if (!stopping) {
      batches
          .get()
          .onFailure(cause -> reportFailure(cannotRead(cause)))
          .onSuccess(
              batch -> {
                if (batch.isPresent()) {
                  enqueue(batch.get());
                  play(batches);
                } else {
                  logger.info("Replayed {} messages", played);
                  if (played == 0 && passedOver > 0) {
                    logger.warn(
                        "None of the {} recorded messages fits addresses, from and to. A time without a zone is taken as UTC.",
                        passedOver);
                  }
                  reportFinished();
                }
              });
    }
  }

  private void enqueue(Playlist.Batch batch) {
    if (batch.followsBreak()) {
      // The time between two runs of the recorder is skipped.
      previous = null;
    }
    List<String> addresses = getConfig().addresses();
    for (StoredMessage entry : batch.entries()) {
      if (entry.micros() >= from
          && entry.micros() < to
          && (addresses.isEmpty() || addresses.contains(entry.address()))) {
        queue.add(entry);
      } else {
        passedOver++;
      }
    }
    for (Playlist.Flaw flaw : batch.flaws()) {
      if (flaw.isDamage()) {
        reportError(flaw.text());
      } else {
        logger.warn("{}", flaw.text());
      }
    }
  }

  private static long timeOf(String key, String text, long unset) {
    try {
      return text.isEmpty() ? unset : Times.parse(text);
    } catch (IllegalArgumentException e) {
      throw new ServiceFailure(key + ": " + e.getMessage(), e);
    }
  }

  /** Counts from the run's start, so that late timers do not add up. */
  private long millisUntil(StoredMessage entry) {
    double speed = getConfig().speed();
    if (speed == 0) {
      return 0;
    }
    if (previous == null) {
      began = System.nanoTime();
      dueNanos = 0;
    } else {
      // The recorder's clock may have been set back.
      double pause = Math.max(0, entry.micros() - previous.micros()) * 1000.0 / speed;
      // A recording cannot tell a long silence from a clock that was set forward.
      if (pause > LONGEST_PAUSE_NANOS) {
        logger.info(
            "Skipping a pause of {} in the recording",
            Quantities.format(
                Duration.ofSeconds((entry.micros() - previous.micros()) / 1_000_000)));
      }
      dueNanos += pause > LONGEST_PAUSE_NANOS ? 0 : pause;
    }
    previous = entry;
    return (long) ((dueNanos - (System.nanoTime() - began)) / 1e6);
  }

  private ServiceFailure cannotRead(Throwable cause) {
    return cause instanceof ServiceFailure problem
        ? problem
        : new ServiceFailure(
            "Cannot read the recording %s: %s"
                .formatted(getConfig().file(), Failures.reason(cause)));
  }
}
