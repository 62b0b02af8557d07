package dev.telestion.launcher.http;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One number of a message over the last ten minutes. */
final class FieldHistory {
  private static final int MOST_POINTS = 2048;
  private static final long FINEST_MILLIS = 100;
  private static final long SLOT_MILLIS = 10_000;
  private static final int LONGEST_DIGITS = 40;

  /** A number, and its digits as they were sent. */
  private record Reading(double value, String digits) implements Comparable<Reading> {
    /** A double cannot tell long counts apart, such as times in nanoseconds. */
    @Override
    public int compareTo(Reading other) {
      return value == other.value && Math.abs(value) >= 0x1p53
          ? new BigDecimal(digits).compareTo(new BigDecimal(other.digits))
          : Double.compare(value, other.value);
    }
  }

  private record Extremes(long slot, Reading lowest, Reading highest) {}

  private final Rhythm rhythm = new Rhythm();
  private final Deque<Extremes> extremes = new ArrayDeque<>();
  private Points points = new Points();
  private Points fresh = new Points();
  private String latest = "";

  /** What it has turned into, if that is no number. */
  private @Nullable String lapse;

  void add(long millis, double value, String digits) {
    if (lapse == null && rhythm.isKnown() && rhythm.isSilentAt(millis)) {
      fresh.add(rhythm.last(), Double.NaN);
    }
    rhythm.heard(millis);
    lapse = null;
    latest = digits.length() > LONGEST_DIGITS ? Double.toString(value) : digits;
    fresh.add(millis, value);

    Reading reading = new Reading(value, latest);
    Extremes open = extremes.peekLast();
    if (open == null || open.slot() != millis / SLOT_MILLIS) {
      extremes.add(new Extremes(millis / SLOT_MILLIS, reading, reading));
    } else if (reading.compareTo(open.lowest()) < 0 || reading.compareTo(open.highest()) > 0) {
      extremes.removeLast();
      extremes.add(
          reading.compareTo(open.lowest()) < 0
              ? new Extremes(open.slot(), reading, open.highest())
              : new Extremes(open.slot(), open.lowest(), reading));
    }
  }

  void lapse(long millis, String kind) {
    if (lapse == null) {
      fresh.add(millis, Double.NaN);
    }
    lapse = kind;
  }

  /** After each batch of messages. Returns whether any value since that time is left. */
  boolean settle(long oldest) {
    if (fresh.size() > 0) {
      points.addAll(fresh.inIntervals(0, FINEST_MILLIS));
      fresh = new Points();
    }
    if (points.size() > MOST_POINTS - 64) {
      points = points.thinned(oldest, MOST_POINTS * 3 / 4);
    }
    extremes.removeIf(slot -> (slot.slot() + 1) * SLOT_MILLIS < oldest);
    return rhythm.last() >= oldest;
  }

  Map<String, @Nullable Object> toJson(long now, long after, int mostPoints) {
    Comparator<Reading> byValue = Comparator.naturalOrder();
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("value", latest);
    json.put("at", rhythm.last());
    json.put("lapse", lapse);
    json.put("silent", rhythm.isSilentAt(now));
    json.put("lowest", extremes.stream().map(Extremes::lowest).min(byValue).orElseThrow().digits());
    json.put(
        "highest", extremes.stream().map(Extremes::highest).max(byValue).orElseThrow().digits());
    json.put("points", points.thinned(after, mostPoints).toJson());
    return json;
  }
}
