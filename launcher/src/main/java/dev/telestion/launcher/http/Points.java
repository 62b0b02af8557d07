package dev.telestion.launcher.http;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The points of a line, in the order of their times. A value of NaN breaks the line. */
final class Points {
  private long[] times = new long[8];
  private double[] values = new double[8];
  private int size;

  int size() {
    return size;
  }

  void add(long millis, double value) {
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    times[size] = millis;
    values[size++] = value;
  }

  void addAll(Points later) {
    for (int i = 0; i < later.size; i++) {
      add(later.times[i], later.values[i]);
    }
  }

  /** Those after that time, and no more than so many. */
  Points thinned(long after, int most) {
    int first = 0;
    while (first < size && times[first] <= after) {
      first++;
    }
    if (size - first <= most) {
      return inIntervals(first, 0);
    }
    // With widths that double, an interval is made of whole ones of an earlier thinning.
    long width = Math.max(1, Long.highestOneBit((times[size - 1] - times[first]) / most));
    Points thinned = inIntervals(first, width);
    while (thinned.size > most) {
      width *= 2;
      thinned = thinned.inIntervals(0, width);
    }
    return thinned;
  }

  /**
   * Keeps each interval's lowest and highest value, and one of its breaks. A width of 0 keeps all.
   */
  Points inIntervals(int first, long width) {
    Points kept = new Points();
    for (int start = first; start < size; ) {
      int lowest = -1;
      int highest = -1;
      int gap = -1;
      int end = start;
      for (;
          end == start || (end < size && width > 0 && times[end] / width == times[start] / width);
          end++) {
        if (Double.isNaN(values[end])) {
          gap = end;
        } else {
          lowest = lowest < 0 || values[end] < values[lowest] ? end : lowest;
          highest = highest < 0 || values[end] >= values[highest] ? end : highest;
        }
      }
      for (int i = start; i < end; i++) {
        if (i == lowest || i == highest || i == gap) {
          kept.add(times[i], values[i]);
        }
      }
      start = end;
    }
    return kept;
  }

  /** Times and values in turn, with null for a break. */
  List<@Nullable Number> toJson() {
    List<@Nullable Number> json = new ArrayList<>(2 * size);
    for (int i = 0; i < size; i++) {
      json.add(times[i]);
      json.add(Double.isNaN(values[i]) ? null : values[i]);
    }
    return json;
  }
}
