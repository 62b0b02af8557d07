package dev.telestion.services.demo;

import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.Timing;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.services.link.Endpoint;
import dev.telestion.services.link.UdpSender;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.channels.DatagramChannel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends a simulated flight's telemetry, each frame a JSON object in UTF-8. */
public final class Simulator extends TelestionVerticle<Simulator.Config>
    implements WithFlow, WithTiming {
  private static final int MOST_FRAMES_PER_TICK = 1000;

  record Config(@Nullable String address, @Nullable String remote, double rate) {
    Config() {
      this(null, null, 10);
    }

    Config {
      if (!(rate > 0)) {
        throw new IllegalArgumentException("rate must be above 0");
      }
    }
  }

  private @Nullable Outlet outlet;
  private @Nullable UdpSender sender;
  private long began;
  private long sequence;

  @Override
  public void onStart() throws IOException {
    Config config = getConfig();
    if (config.remote() != null) {
      Endpoint remote = Endpoint.parse("remote", config.remote());
      DatagramChannel channel = DatagramChannel.open();
      sender = new UdpSender(this, channel, remote::resolve);
    }
    if (config.address() != null || config.remote() == null) {
      outlet = outlet(Objects.requireNonNullElse(config.address(), "tm"));
    }
    began = System.nanoTime();
    Timing ticks =
        interval(Math.max(1, Math.min(100, (long) (1000 / config.rate()))), id -> tick());
    // Closing goes in reverse order, so the ticks end before the sender is closed.

    closeAtStop(() -> Future.succeededFuture(ticks.cancel()));
  }

  /** Sends all that is due, so that the rate holds however late a timer fires. */
  private void tick() {
    double rate = getConfig().rate();
    long due = (long) ((System.nanoTime() - began) / 1e9 * rate);
    for (int i = 0; i < MOST_FRAMES_PER_TICK && sequence <= due && !isFull(); i++) {
      Buffer frame = frame(sequence, Flight.after(sequence / rate));
      sequence++;
      if (outlet != null) {
        outlet.publish(frame);
      }
      if (sender != null) {
        sender.send(frame);
      }
    }
  }

  private boolean isFull() {
    return (outlet != null && outlet.isFull()) || (sender != null && sender.isFull());
  }

  // At this rate code stays interpreted, where String.format would be much of the demo's work.
  private static Buffer frame(long sequence, Flight.State state) {
    return Buffer.buffer(
        "{\"sequence\":"
            + sequence
            + ",\"time\":"
            + BigDecimal.valueOf(Math.round(state.time() * 100), 2)
            + ",\"phase\":\""
            + state.phase()
            + "\",\"altitude\":"
            + BigDecimal.valueOf(Math.round(state.altitude() * 10), 1)
            + ",\"velocity\":"
            + BigDecimal.valueOf(Math.round(state.velocity() * 10), 1)
            + "}");
  }
}
