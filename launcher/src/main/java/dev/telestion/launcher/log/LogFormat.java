package dev.telestion.launcher.log;

import dev.telestion.config.JsonOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.event.Level;

/** How a log entry is written. In every format, no message can pass for an entry of its own. */
public enum LogFormat {
  TEXT,
  JSON,
  JOURNAL;

  /** Escaped, this many characters stay below the 48 KiB at which journald starts a new entry. */
  private static final int LONGEST_JOURNAL_LINE = 7_000;

  public record Line(
      Instant time, Level level, String service, String logger, String message, String trace) {}

  /** The journal's format if stderr goes there, which systemd.exec(5) says to check by inode. */
  public static LogFormat detect(Map<String, String> environment) {
    String stream = environment.get("JOURNAL_STREAM");
    if (stream == null) {
      return TEXT;
    }
    try {
      Map<String, Object> stderr = Files.readAttributes(Path.of("/proc/self/fd/2"), "unix:dev,ino");
      return stream.equals(stderr.get("dev") + ":" + stderr.get("ino")) ? JOURNAL : TEXT;
    } catch (IOException e) {
      return TEXT;
    }
  }

  public String render(Line entry, boolean colour) {
    String text = entry.message() + (entry.trace().isEmpty() ? "" : "\n" + entry.trace());
    String named = "[" + PlainText.line(entry.service()) + "] ";
    return switch (this) {
      case TEXT ->
          timestamp(entry.time())
              + " "
              + label(entry.level(), colour)
              + " "
              + named
              + PlainText.lines(text, "    ")
              + "\n";
      case JOURNAL -> {
        String prefix = "<" + priority(entry.level()) + ">" + named;
        yield prefix + PlainText.lines(folded(text), prefix + "  ") + "\n";
      }
      case JSON -> json(entry) + "\n";
    };
  }

  private static String folded(String text) {
    StringBuilder folded = new StringBuilder(text.length());
    int column = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (column >= LONGEST_JOURNAL_LINE && c != '\n' && !Character.isLowSurrogate(c)) {
        folded.append('\n');
        column = 0;
      }
      folded.append(c);
      column = c == '\n' ? 0 : column + 1;
    }
    return folded.toString();
  }

  private static String json(Line entry) {
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("time", timestamp(entry.time()));
    fields.put("level", entry.level().name());
    fields.put("service", entry.service());
    fields.put("logger", entry.logger());
    fields.put("message", entry.message());
    if (!entry.trace().isEmpty()) {
      fields.put("exception", entry.trace());
    }
    return JsonOutput.compact(fields);
  }

  // DateTimeFormatter takes longer to set up than the rest of the logging.
  private static String timestamp(Instant time) {
    String exact =
        LocalDateTime.ofEpochSecond(
                time.getEpochSecond(), time.getNano() / 1_000_000 * 1_000_000 + 1, ZoneOffset.UTC)
            .toString();
    return exact.substring(0, exact.length() - 6) + "Z";
  }

  private static String label(Level level, boolean colour) {
    String label = (level.name() + " ").substring(0, 5);
    if (colour && (level == Level.ERROR || level == Level.WARN)) {
      return (level == Level.ERROR ? Colour.RED : Colour.YELLOW).paint(label);
    }
    return label;
  }

  private static int priority(Level level) {
    return switch (level) {
      case ERROR -> 3;
      case WARN -> 4;
      case INFO -> 6;
      case DEBUG, TRACE -> 7;
    };
  }
}
