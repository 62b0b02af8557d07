package dev.telestion.launcher.history;

import dev.telestion.archives.Archive;
import dev.telestion.bus.body.Times;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.launcher.supervisor.StationEvent;
import dev.telestion.resolver.plan.Member;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An event as users' scripts get it. A field that was released must stay. */
final class EventJson {
  private static final int LONGEST_TEXT = 1000;

  private EventJson() {}

  static Map<String, @Nullable Object> of(StationEvent event, String station) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("time", Times.format(Times.micros(event.time())));
    json.put("station", station);
    json.put("service", event.service());
    json.put("kind", event.kind().label());
    json.put("text", line(event.text(), LONGEST_TEXT));
    Member started = event.started();
    if (started != null && started.version() != null) {
      json.put("version", started.version());
    }
    Archive archive = started == null ? null : started.archive();
    if (archive != null) {
      json.put("archive", line(archive.location().toString(), LONGEST_TEXT));
      json.put("sha256", archive.sha256());
    }
    return json;
  }

  /** It is cut only once it is masked, since half a secret would not be recognised. */
  static String line(String text, int longest) {
    String line = PlainText.line(Log.get().redactor().redact(text).replace('\n', ' '));
    return line.codePointCount(0, line.length()) > longest
        ? line.substring(0, line.offsetByCodePoints(0, longest)) + "…"
        : line;
  }
}
