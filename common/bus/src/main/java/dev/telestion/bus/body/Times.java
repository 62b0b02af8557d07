package dev.telestion.bus.body;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Receive times, in microseconds since 1970, as ISO 8601. */
public final class Times {
  private static final Pattern ZONED = Pattern.compile("\\d{4}-.*T.*[Z+-].*");

  /** The header in which a message carries a time of its own, which the recorder then keeps. */
  public static final String HEADER = "telestion-time";

  private Times() {}

  /** The time in that header, if it holds one, and else the other. */
  public static long carriedOr(@Nullable String header, long otherwise) {
    try {
      return header == null ? otherwise : parse(header);
    } catch (IllegalArgumentException noTime) {
      return otherwise;
    }
  }

  public static long micros(Instant time) {
    return Math.multiplyExact(time.getEpochSecond(), 1_000_000) + time.getNano() / 1000;
  }

  /**
   * In UTC, and always with six digits after the second, so that the texts sort as the times do.
   */
  public static String format(long micros) {
    String exact =
        LocalDateTime.ofEpochSecond(
                Math.floorDiv(micros, 1_000_000),
                Math.floorMod(micros, 1_000_000) * 1000 + 1,
                ZoneOffset.UTC)
            .toString();
    return exact.substring(0, exact.length() - 3) + "Z";
  }

  /** A day, or a day and a time, in UTC unless it has an offset. */
  public static long parse(String text) {
    String time = text.strip().toUpperCase(Locale.ROOT).replace(' ', 'T');
    time = time.contains("T") ? time : time + "T00:00";
    try {
      return micros(
          OffsetDateTime.parse(ZONED.matcher(time).matches() ? time : time + "Z").toInstant());
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time such as 2026-05-04T09:30:00Z or 2026-05-04", e);
    }
  }
}
