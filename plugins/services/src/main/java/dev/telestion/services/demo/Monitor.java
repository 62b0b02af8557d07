package dev.telestion.services.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Threads;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** Prints a line each second: how many frames came, and the last of them. */
public final class Monitor extends TelestionVerticle<Monitor.Config>
    implements WithFlow, WithTiming {
  private static final int MOST_CHARACTERS = 120;

  record Config(String address) {
    Config() {
      this("tm");
    }
  }

  private CompletableFuture<Void> printed = CompletableFuture.completedFuture(null);
  private long count;
  private Buffer last = Buffer.buffer();

  @Override
  public void onStart() {
    inlet(
        getConfig().address(),
        frame -> {
          count++;
          last = frame.bytes();
        });
    // Nobody may be reading stdout, and the recorder shares this event loop.
    ExecutorService printer = Executors.newSingleThreadExecutor(Threads.factory("monitor"));
    closeAtStop(() -> Future.succeededFuture(printer.shutdownNow()));
    interval(
        1000,
        id -> {
          String line = line();
          if (printed.isDone()) {
            printed = CompletableFuture.runAsync(() -> System.out.println(line), printer);
          }
        });
  }

  private String line() {
    String line =
        getConfig().address()
            + ": "
            + count
            + " frames/s"
            + (count == 0 ? "" : "  " + preview(last));
    count = 0;
    return line;
  }

  /** Anything but printable ASCII is shown in hex, so that a frame cannot steer the terminal. */
  static String preview(Buffer frame) {
    byte[] head = frame.getBytes(0, Math.min(frame.length(), MOST_CHARACTERS));
    boolean text = IntStream.range(0, head.length).allMatch(i -> head[i] >= ' ' && head[i] < 127);
    int shown = text ? head.length : Math.min(head.length, MOST_CHARACTERS / 3);
    return (text ? new String(head, UTF_8) : HexFormat.ofDelimiter(" ").formatHex(head, 0, shown))
        + (shown < frame.length() ? " ..." : "");
  }
}
