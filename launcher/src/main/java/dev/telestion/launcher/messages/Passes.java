package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.body.Times;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Lists the stretches of recordings that have no gap. Each is written as soon as it has ended. */
public final class Passes {
  private final Excerpt excerpt;
  private final long gapMicros;
  private final boolean asJson;
  private final Map<String, Long> messages = new TreeMap<>();
  private long from;
  private long to;
  private long previous;
  private long written;

  public Passes(Excerpt excerpt, Duration gap, boolean asJson) {
    this.excerpt = excerpt;
    this.gapMicros = TimeUnit.MICROSECONDS.convert(gap);
    this.asJson = asJson;
  }

  /** Returns the number of passes. Blocks. */
  public long writeTo(OutputStream out) throws IOException {
    excerpt.visit(message -> add(message, out));
    endPass(out);
    if (asJson) {
      out.write((written == 0 ? "[]\n" : "\n]\n").getBytes(UTF_8));
    }
    return written;
  }

  private void add(StoredMessage message, OutputStream out) throws IOException {
    long time = message.micros();
    // The recorder's clock may have been set back.
    if (Math.abs(time - previous) >= gapMicros) {
      endPass(out);
    }
    from = messages.isEmpty() ? time : Math.min(from, time);
    to = messages.isEmpty() ? time : Math.max(to, time);
    previous = time;
    messages.merge(message.address(), 1L, Long::sum);
  }

  private void endPass(OutputStream out) throws IOException {
    if (!messages.isEmpty()) {
      out.write((asJson ? json() : row()).getBytes(UTF_8));
      messages.clear();
      written++;
    }
  }

  private String json() {
    Map<String, Object> pass = new LinkedHashMap<>();
    pass.put("from", Times.format(from));
    pass.put("to", Times.format(to));
    pass.put("messages", messages);
    return (written == 0 ? "[\n  " : ",\n  ") + PlainText.line(JsonOutput.compact(pass));
  }

  private String row() {
    String columns = "%-27s  %-27s  %-8s  %s\n";
    long seconds = (to - from) / 1_000_000;
    return (written == 0 ? columns.formatted("FROM", "TO", "LENGTH", "MESSAGES") : "")
        + columns.formatted(
            Times.format(from),
            Times.format(to),
            String.format(
                Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60),
            PlainText.line(
                messages.entrySet().stream()
                    .map(count -> count.getKey() + " " + count.getValue())
                    .collect(Collectors.joining(", "))));
  }
}
