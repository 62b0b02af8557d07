package dev.telestion.launcher.messages;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Locale;

/** Receive times, in microseconds since 1970, as ISO 8601. */
public final class Times {
  private Times() {}

  public static long micros(Instant time) {
    return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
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
          OffsetDateTime.parse(time.matches("\\d{4}-.*T.*[Z+-].*") ? time : time + "Z")
              .toInstant());
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time such as 2026-05-04T09:30:00Z or 2026-05-04", e);
    }
  }
}
