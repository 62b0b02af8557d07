package dev.telestion.common.http;

import static java.util.Objects.requireNonNullElse;

import io.netty.handler.codec.DateFormatter;
import io.vertx.core.MultiMap;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The dates and delays in HTTP's headers (RFC 9110, 5.6.7 and 10.2.3). */
public final class HttpTimes {
  private HttpTimes() {}

  public static Optional<Instant> date(@Nullable String text) {
    return Optional.ofNullable(text).map(DateFormatter::parseHttpDate).map(Date::toInstant);
  }

  /** A date is measured against the host's own clock, since a station's may be far off. */
  public static Duration retryAfter(MultiMap response, Clock clock) {
    String value = requireNonNullElse(response.get("Retry-After"), "").strip();
    if (value.matches("\\d{1,18}")) {
      return Duration.ofSeconds(Long.parseLong(value));
    }
    Instant now = date(response.get("Date")).orElseGet(clock::instant);
    return date(value)
        .filter(now::isBefore)
        .map(then -> Duration.between(now, then))
        .orElse(Duration.ZERO);
  }
}
