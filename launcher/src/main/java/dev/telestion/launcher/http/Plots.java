package dev.telestion.launcher.http;

import dev.telestion.common.Threads;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.Redactor;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The plots that the plan in force asks for. No other message's content is kept or served. They
 * have a thread of their own, so that they delay neither a service nor a probe.
 */
final class Plots implements AutoCloseable {
  private static final int BATCH_MILLIS = 100;

  /** With their digits and the rest of an answer, so many stay under 1 MB. */
  private static final int POINTS_PER_ANSWER = 20_000;

  private static final int MOST_POINTS_PER_FIELD = 1_200;

  private record Fed(PlotFeed feed, Plot plot) {}

  private final Vertx services;
  private final Redactor redactor;
  private final long began = System.nanoTime();
  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(
          1, Threads.factory("plots"), new ThreadPoolExecutor.DiscardPolicy());
  private final AtomicBoolean isDue = new AtomicBoolean();
  private volatile Map<String, Fed> byAddress = Map.of();
  private long answered = -1;

  Plots(Vertx services, Redactor redactor) {
    this.services = services;
    this.redactor = redactor;
  }

  /** For one thread at a time. */
  void show(List<String> addresses) {
    Map<String, Fed> unwanted = new HashMap<>(byAddress);
    Map<String, Fed> wanted = new LinkedHashMap<>();
    for (String address : new LinkedHashSet<>(addresses)) {
      Fed kept = unwanted.remove(address);
      wanted.put(
          address,
          kept != null
              ? kept
              : new Fed(
                  new PlotFeed(services, address, this::millis, this::absorbSoon),
                  new Plot(address, redactor)));
    }
    byAddress = wanted;
    unwanted.values().forEach(fed -> fed.feed().close());
    absorbSoon();
  }

  /** What has come after that time, which is the {@code now} of an earlier answer. */
  CompletableFuture<String> since(long after) {
    return CompletableFuture.supplyAsync(() -> answer(after), thread);
  }

  @Override
  public void close() {
    show(List.of());
    thread.shutdownNow();
  }

  private String answer(long after) {
    absorb();
    long now = Math.max(millis(), answered + 1);
    answered = now;
    List<Plot> plots = byAddress.values().stream().map(Fed::plot).toList();
    int fields = plots.stream().mapToInt(Plot::fieldCount).sum();
    int points = Math.min(MOST_POINTS_PER_FIELD, POINTS_PER_ANSWER / Math.max(1, fields));
    return JsonOutput.compact(
        Map.of(
            "now", now,
            "clock", System.currentTimeMillis(),
            "run", Long.toString(began),
            "window", Plot.WINDOW_MILLIS,
            "plots", plots.stream().map(plot -> plot.toJson(now, after, points)).toList()));
  }

  private void absorbSoon() {
    if (!isDue.getAndSet(true)) {
      var unused = thread.schedule(this::absorb, BATCH_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private void absorb() {
    isDue.set(false);
    byAddress.values().forEach(fed -> fed.plot().absorb(fed.feed().take(), answered, millis()));
  }

  private long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
  }
}
