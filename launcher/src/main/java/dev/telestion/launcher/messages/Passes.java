package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.body.Times;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Lists the stretches of recordings that have no gap. */
public final class Passes {
  /** Times may jump to and fro, where some messages carry their own and others do not. */
  private static final int MOST_OPEN = 8;

  private static final class Pass {
    final LongSummaryStatistics times = new LongSummaryStatistics();
    final Map<String, Long> messages = new TreeMap<>();
  }

  private final Excerpt excerpt;
  private final long gapMicros;
  private final boolean asJson;
  private final List<Pass> open = new ArrayList<>();
  private long written;

  public Passes(Excerpt excerpt, Duration gap, boolean asJson) {
    this.excerpt = excerpt;
    this.gapMicros = TimeUnit.MICROSECONDS.convert(gap);
    this.asJson = asJson;
  }

  /** Returns the number of passes. Blocks. */
  public long writeTo(OutputStream out) throws IOException {
    excerpt.visit(message -> add(message, out));
    while (!open.isEmpty()) {
      writeEarliest(out);
    }
    if (asJson) {
      out.write((written == 0 ? "[]\n" : "\n]\n").getBytes(UTF_8));
    }
    return written;
  }

  private void add(StoredMessage message, OutputStream out) throws IOException {
    long time = message.micros();
    Pass pass =
        open.stream()
            .filter(
                known ->
                    time - known.times.getMax() < gapMicros
                        && known.times.getMin() - time < gapMicros)
            .findFirst()
            .orElse(null);
    if (pass == null) {
      if (open.size() == MOST_OPEN) {
        writeEarliest(out);
      }
      pass = new Pass();
      open.add(pass);
    }
    pass.times.accept(time);
    pass.messages.merge(message.address(), 1L, Long::sum);
  }

  private void writeEarliest(OutputStream out) throws IOException {
    Pass earliest = Collections.min(open, Comparator.comparingLong(pass -> pass.times.getMin()));
    open.remove(earliest);
    long from = earliest.times.getMin();
    long to = earliest.times.getMax();
    out.write(
        (asJson ? json(from, to, earliest.messages) : row(from, to, earliest.messages))
            .getBytes(UTF_8));
    written++;
  }

  private String json(long from, long to, Map<String, Long> messages) {
    Map<String, Object> pass = new LinkedHashMap<>();
    pass.put("from", Times.format(from));
    pass.put("to", Times.format(to));
    pass.put("messages", messages);
    return (written == 0 ? "[\n  " : ",\n  ") + PlainText.line(JsonOutput.compact(pass));
  }

  private String row(long from, long to, Map<String, Long> messages) {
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
