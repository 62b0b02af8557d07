package dev.telestion.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations and sizes as users write them. Bad ones throw {@link IllegalArgumentException}. */
public final class Quantities {
  private static final Pattern QUANTITY = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,9})?) ?([a-z]*)");
  private static final Duration LONGEST = Duration.ofDays(36_500);
  private static final Map<String, Long> MILLISECONDS =
      Map.of(
          "ms", 1L, "s", 1_000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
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

  private Quantities() {}

  public static Duration duration(String text) {
    if (text.strip().equals("0")) {
      return Duration.ZERO;
    }
    String expected = "a duration such as 500ms, 30s or 5m";
    return Duration.ofMillis(read(text, MILLISECONDS, LONGEST.toMillis(), expected));
  }

  public static long size(String text) {
    return read(text, BYTES, Long.MAX_VALUE, "a size such as 512KiB, 10MiB or 2GiB");
  }

  /** The shortest spelling that {@link #duration} reads back. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    if (millis % 1_000 != 0) {
      return millis + "ms";
    }
    return millis > 60_000 && millis % 60_000 == 0 ? millis / 60_000 + "m" : millis / 1_000 + "s";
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
