package dev.telestion.launcher.http;

import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.Redactor;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The plots that the plan in force asks for. No other message's content is kept or served. */
final class Plots {
  private final Vertx services;
  private final Redactor redactor;
  private final long began = System.nanoTime();
  private volatile Map<String, Plot> byAddress = Map.of();

  Plots(Vertx services, Redactor redactor) {
    this.services = services;
    this.redactor = redactor;
  }

  /** For one thread at a time. */
  void show(List<String> addresses) {
    Map<String, Plot> unwanted = new HashMap<>(byAddress);
    Map<String, Plot> wanted = new LinkedHashMap<>();
    for (String address : addresses) {
      Plot kept = unwanted.remove(address);
      wanted.put(address, kept != null ? kept : new Plot(services, address, redactor));
    }
    byAddress = wanted;
    unwanted.values().forEach(Plot::close);
  }

  /** On the server's event loop, like {@link #since}. */
  void sample() {
    long now = millis();
    byAddress.values().forEach(plot -> plot.sample(now));
  }

  /** What has come after that time, which is the {@code now} of an earlier answer. */
  String since(long after) {
    return JsonOutput.compact(
        Map.of(
            "now",
            millis(),
            "clock",
            System.currentTimeMillis(),
            "run",
            Long.toString(began),
            "window",
            Plot.WINDOW_MILLIS,
            "plots",
            byAddress.values().stream().map(plot -> plot.toJson(after)).toList()));
  }

  private long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
  }
}
