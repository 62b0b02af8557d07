package dev.telestion.services.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import io.vertx.core.buffer.Buffer;
import java.util.HexFormat;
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
    interval(1000, id -> print());
  }

  private void print() {
    String latest = count == 0 ? "" : "  " + preview(last);
    System.out.println(getConfig().address() + ": " + count + " frames/s" + latest);
    count = 0;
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
