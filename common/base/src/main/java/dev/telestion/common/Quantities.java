package dev.telestion.common;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations and sizes as users write them. Bad ones throw {@link IllegalArgumentException}. */
public final class Quantities {
  public static final String A_SIZE = "a size such as 512KiB, 10MiB or 2GiB";
  public static final String A_DURATION = "a duration such as 500ms, 30s or 5m";

  private static final Pattern QUANTITY = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,9})?) ?([a-z]*)");
  private static final Duration LONGEST = Duration.ofDays(36_500);
  private static final Map<String, Long> NANOSECONDS =
      Map.of(
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "min",
          60_000_000_000L,
          "h",
          3_600_000_000_000L,
          "d",
          86_400_000_000_000L);
  private static final Map<String, Long> BYTES =
      Map.of(
          "", 1L,
          "b", 1L,
          "kib", 1L << 10,
          "mib", 1L << 20,
          "gib", 1L << 30,
          "tib", 1L << 40,
          "kb", 1_000L,
          "mb", 1_000_000L,
          "gb", 1_000_000_000L,
          "tb", 1_000_000_000_000L);

  private static final List<String> SIZE_UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB");

  private Quantities() {}

  public static Duration duration(String text) {
    if (text.strip().equals("0")) {
      return Duration.ZERO;
    }

    return Duration.ofNanos(read(text, NANOSECONDS, LONGEST.toNanos(), A_DURATION));
  }

  public static long size(String text) {
    return read(text, BYTES, Long.MAX_VALUE, A_SIZE);
  }

  /** A service's setting, which must lie between 1 and the largest. */
  public static long sizeSetting(String key, String text, long largest) {
    return sizeSetting(key, text, 1, largest);
  }

  public static long sizeSetting(String key, String text, long least, long largest) {
    long size;
    try {
      size = size(text);
    } catch (IllegalArgumentException e) {
      throw new ServiceFailure(key + " must be " + A_SIZE);
    }
    if (size < least || size > largest) {
      throw new ServiceFailure(key + " must be between " + least + " and " + largest + " bytes");
    }
    return size;
  }

  /** The shortest spelling that {@link #duration} reads back. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    if (millis % 1_000 != 0) {
      return millis + "ms";
    }
    return millis > 60_000 && millis % 60_000 == 0 ? millis / 60_000 + "m" : millis / 1_000 + "s";
  }

  /** A size for people to read, to a tenth of its unit. */
  public static String describeSize(long bytes) {
    int unit = 0;
    double value = (double) bytes;
    while (value >= 1024 && unit < SIZE_UNITS.size() - 1) {
      value /= 1024;
      unit++;
    }
    long tenths = Math.round(value * 10);
    return tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10) + " " + SIZE_UNITS.get(unit);
  }

  private static long read(String text, Map<String, Long> units, long most, String expected) {
    Matcher quantity = QUANTITY.matcher(text.strip().toLowerCase(Locale.ROOT));
    Long unit = quantity.matches() ? units.get(quantity.group(2)) : null;
    if (unit == null) {
      throw new IllegalArgumentException("'" + text + "' is not " + expected);
    }
    BigDecimal amount = new BigDecimal(quantity.group(1)).multiply(BigDecimal.valueOf(unit));
    if (amount.compareTo(BigDecimal.valueOf(most)) > 0) {
      throw new IllegalArgumentException("'" + text + "' is too large");
    }
    return amount.longValue();
  }
}
