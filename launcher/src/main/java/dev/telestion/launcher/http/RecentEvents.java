package dev.telestion.launcher.http;

import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.SupervisorEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** The supervisor's latest events, newest first. Safe for use by any thread. */
final class RecentEvents {
  private static final int KEPT = 200;
  private static final int LONGEST_TEXT = 1_000;

  private final Redactor redactor;
  // Not the events themselves, whose causes would keep a stopped service's classes alive.
  private final Deque<Map<String, Object>> events = new ArrayDeque<>();
  private long count;

  RecentEvents(Redactor redactor) {
    this.redactor = redactor;
  }

  synchronized void add(SupervisorEvent event) {
    String text = event.masked(redactor);
    events.addFirst(
        Map.of(
            "id", ++count,
            "time", event.time().toEpochMilli(),
            "level", event.level().name().toLowerCase(Locale.ROOT),
            "service", Objects.requireNonNullElse(event.service(), ""),
            "text", text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "…" : text));
    if (events.size() > KEPT) {
      events.removeLast();
    }
  }

  synchronized List<Map<String, Object>> toJson() {
    return List.copyOf(events);
  }
}
