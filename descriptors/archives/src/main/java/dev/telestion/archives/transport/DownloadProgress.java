package dev.telestion.archives.transport;

import dev.telestion.common.Quantities;
import dev.telestion.common.http.Origin;
import java.net.URI;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows a long download: as a bar on a terminal, and elsewhere as a log line now and then. */
final class DownloadProgress implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DownloadProgress.class);
  private static final long BAR_NANOS = Duration.ofMillis(200).toNanos();
  private static final long LOG_NANOS = Duration.ofSeconds(10).toNanos();
  private static final String CLEAR_LINE = "\r\033[K";
  private static final int WIDTH = 20;
  private static final int NAME_WIDTH = 28;

  private final String name;
  private final boolean bar;
  private long lastShown = System.nanoTime();
  private boolean drawn;

  DownloadProgress(URI url, boolean bar) {
    String path = Origin.path(url);
    this.name = path.substring(path.lastIndexOf('/') + 1);
    this.bar = bar;
  }

  /** The total is negative if the host has not given it. */
  void show(long bytes, long total) {
    long now = System.nanoTime();
    if (now - lastShown < (bar ? BAR_NANOS : LOG_NANOS)) {
      return;
    }
    lastShown = now;
    String amount =
        Quantities.describeSize(bytes) + (total > 0 ? " of " + Quantities.describeSize(total) : "");
    if (bar) {
      drawn = true;
      String label = name.substring(0, Math.min(name.length(), NAME_WIDTH));
      System.err.print(CLEAR_LINE + label + " " + (total > 0 ? bar(bytes, total) : "") + amount);
      System.err.flush();
    } else {
      LOG.info("Downloading {}: {}", name, amount);
    }
  }

  private static String bar(long bytes, long total) {
    int percent = (int) Math.min(100, 100 * bytes / total);
    int done = percent * WIDTH / 100;
    return "[" + "#".repeat(done) + "-".repeat(WIDTH - done) + "] " + percent + "% ";
  }

  @Override
  public void close() {
    if (drawn) {
      System.err.print(CLEAR_LINE);
      System.err.flush();
    }
  }
}
