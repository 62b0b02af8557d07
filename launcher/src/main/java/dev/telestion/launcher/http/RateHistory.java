package dev.telestion.launcher.http;

import dev.telestion.bus.Traffic;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Each address's recent message rates, so that a page that has just opened has its plots. */
final class RateHistory {
  static final int SAMPLES = 120;

  private static final class Series {
    final Deque<Double> perSecond = new ArrayDeque<>();
    final Rhythm rhythm = new Rhythm();
    long total;

    void add(double rate) {
      perSecond.add(rate);
      if (perSecond.size() > SAMPLES) {
        perSecond.remove();
      }
    }
  }

  private final Map<String, Series> byLabel = new TreeMap<>();
  private final long began;
  private long lastNanos;

  RateHistory(long nanos) {
    began = nanos;
    lastNanos = nanos;
  }

  void sample(Collection<Traffic> traffic, long nanos) {
    double seconds = Math.max(nanos - lastNanos, 1) / 1e9;
    lastNanos = nanos;
    for (Traffic address : traffic) {
      Series series = seriesOf(address);
      long total = address.messages.sum();
      series.add(Math.rint((double) (total - series.total) / seconds * 10) / 10);
      if (total > series.total) {
        series.rhythm.heard(millis());
      }
      series.total = total;
    }
  }

  /**
   * Fills in the whole seconds since the last sample, in which no message came.
   *
   * @return the time until the next sample is due
   */
  Duration restUntil(Collection<Traffic> traffic, long nanos) {
    long seconds = TimeUnit.NANOSECONDS.toSeconds(nanos - lastNanos);
    lastNanos += TimeUnit.SECONDS.toNanos(seconds);
    for (Traffic address : traffic) {
      Series series = seriesOf(address);
      for (int second = 0; second < Math.min(seconds, SAMPLES); second++) {
        series.add(0);
      }
    }
    return Duration.ofSeconds(1).minusNanos(nanos - lastNanos);
  }

  private Series seriesOf(Traffic address) {
    return byLabel.computeIfAbsent(address.label, label -> new Series());
  }

  List<Map<String, Object>> toJson() {
    return byLabel.entrySet().stream()
        .map(
            entry ->
                Map.of(
                    "address",
                    entry.getKey(),
                    "total",
                    entry.getValue().total,
                    "silence",
                    entry.getValue().rhythm.isSilentAt(millis())
                        ? millis() - entry.getValue().rhythm.last()
                        : 0L,
                    "rates",
                    (Object) List.copyOf(entry.getValue().perSecond)))
        .toList();
  }

  private long millis() {
    return TimeUnit.NANOSECONDS.toMillis(lastNanos - began);
  }
}
