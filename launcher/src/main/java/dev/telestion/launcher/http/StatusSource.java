package dev.telestion.launcher.http;

import dev.telestion.bus.BusCounts;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.control.StatusJson;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.supervisor.StationStatus;
import io.vertx.core.Context;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the routes tell. Confined to the server's event loop, except for {@link #metrics}. */
final class StatusSource {
  private final Supplier<StationStatus> status;
  private final BusCounts bus;
  private final RecentEvents events;
  private final DoubleSupplier delay;
  private final Redactor redactor;
  private final RateHistory rates = new RateHistory(System.nanoTime());
  private final long started = System.currentTimeMillis();
  private @Nullable Metrics metrics;
  private boolean isResting;

  StatusSource(
      Supplier<StationStatus> status,
      BusCounts bus,
      RecentEvents events,
      DoubleSupplier delay,
      Redactor redactor) {
    this.status = status;
    this.bus = bus;
    this.events = events;
    this.delay = delay;
    this.redactor = redactor;
  }

  /** Samples the rates at the end of this second, and of each later one that has a message. */
  void sampleSoon(Context loop) {
    isResting = false;
    long wait = rates.restUntil(bus.all(), System.nanoTime()).toMillis() + 1;
    loop.owner().setTimer(wait, timer -> sample(loop));
  }

  private void sample(Context loop) {
    // First, so that no message falls between the two.
    bus.onNextMessage(() -> wake(loop));
    rates.sample(bus.all(), System.nanoTime());
    isResting = true;
  }

  private void wake(Context loop) {
    try {
      loop.runOnContext(nothing -> sampleSoon(loop));
    } catch (RejectedExecutionException serverHasEnded) {
      // The message's sender must not notice.
    }
  }

  boolean isReady() {
    return status.get().ready();
  }

  String status() {
    return JsonOutput.pretty(StatusJson.of(status.get(), bus, redactor)) + "\n";
  }

  /** Only the page reads this, so its fields may change. */
  String pageData() {
    if (isResting) {
      rates.restUntil(bus.all(), System.nanoTime());
    }
    StationStatus now = status.get();
    Map<String, Object> json = new LinkedHashMap<>(StatusJson.of(now, bus, redactor));
    json.put("ready", now.ready());
    json.put("reloading", now.reloading());
    json.put(
        "dismissed",
        now.services().stream()
            .filter(service -> !service.isWanted())
            .map(service -> service.member().name())
            .toList());
    json.put("version", ThisProcess.version());
    json.put("started", started);
    json.put("now", System.currentTimeMillis());
    json.put("blockedSeconds", delay.getAsDouble());
    json.put("samples", RateHistory.SAMPLES);
    json.put("traffic", rates.toJson());
    json.put("events", events.toJson());
    return JsonOutput.compact(json);
  }

  /** Blocks. Micrometer loads at the first scrape, so that it does not delay the start. */
  synchronized String metrics() {
    if (metrics == null) {
      metrics = new Metrics(bus, delay);
    }
    return metrics.scrape(status.get());
  }
}
