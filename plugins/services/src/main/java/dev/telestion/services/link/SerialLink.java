package dev.telestion.services.link;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.Inlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.bus.framing.Deframer;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.io.Outage;
import dev.telestion.services.serial.PortSettings;
import dev.telestion.services.serial.SerialDevice;
import dev.telestion.services.serial.SerialPort;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A serial port's frames to the bus and back. It reads on a thread of its own and never pauses,
 * since a radio cannot be told to wait.
 */
public final class SerialLink extends TelestionVerticle<SerialLink.Config> implements WithFlow {
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** An unplugged device ends a read at once. This is for a link that now leads to another. */
  private static final Duration LONGEST_READ = Duration.ofMillis(750);

  record Config(
      @JsonProperty("DATA_DIR") Path dataDir,
      Path device,
      int baud,
      int dataBits,
      PortSettings.Parity parity,
      int stopBits,
      PortSettings.FlowControl flowControl,
      boolean dtr,
      boolean rts,
      String address,
      @Nullable String sendAddress,
      Duration maxAge,
      Duration settleTime,
      @Nullable Duration idleTimeout) {
    PortSettings port() {
      return new PortSettings(baud, dataBits, parity, stopBits, flowControl, dtr, rts);
    }
  }

  private volatile boolean stopping;
  private volatile @Nullable SerialDevice lastOpened;
  private @Nullable Inlet outgoing;

  /** Whether the port was closed for its silence, and has not spoken since. For the reader. */
  private boolean silent;

  public SerialLink() {
    setDefaultConfig(
        new JsonObject()
            .put("DATA_DIR", ".")
            .put("baud", 9600)
            .put("dataBits", 8)
            .put("parity", "none")
            .put("stopBits", 1)
            .put("flowControl", "none")
            .put("dtr", true)
            .put("rts", true)
            .put("address", "tm")
            .put("maxAge", "5s")
            .put("settleTime", "0s"));
  }

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    warnOfSettingsThatClash(config);
    LinkFrames frames = new LinkFrames(this, config(), outlet(config.address()), config.maxAge());
    SerialSender sender = new SerialSender(this, frames, config.port());
    BlockingWorker reader = new BlockingWorker(this, "serial-read");
    // These close in reverse order, so the frame that is being sent leaves before the port closes.
    atStop(this::stopReading);
    BlockingWorker writer = new BlockingWorker(this, "serial-write");
    atStop(sender::stop);
    // The start waits for the first attempt, so that what comes after finds a present device open.
    reader
        .run(() -> receive(frames, sender, started))
        .onFailure(
            cause -> {
              if (!started.tryFail(cause)) {
                reportFailure(cause);
              }
            });
    if (config.sendAddress() != null) {
      outgoing =
          inlet(
              config.sendAddress(),
              frame -> {
                requireNonNull(outgoing).pause();
                writer
                    .run(() -> sender.send(frame))
                    .onComplete(sent -> requireNonNull(outgoing).resume());
              });
    }
  }

  private void warnOfSettingsThatClash(Config config) {
    if (!config.rts() && config.flowControl() == PortSettings.FlowControl.RTSCTS) {
      logger.warn("rts has no effect, because the flowControl rtscts drives that line.");
    }
    if (config.sendAddress() != null && config.settleTime().compareTo(config.maxAge()) >= 0) {
      logger.warn(
          "settleTime is not shorter than maxAge, so a frame that waits for all of it is dropped.");
    }
    Duration idle = config.idleTimeout();
    if (config.sendAddress() != null
        && idle != null
        && !idle.isZero()
        && config.settleTime().compareTo(idle) >= 0) {
      logger.warn(
          "settleTime is not shorter than idleTimeout, so nothing is ever sent to a silent device.");
    }
  }

  private void stopReading() {
    stopping = true;
    SerialDevice device = lastOpened;
    if (device != null) {
      device.endWaiting();
    }
  }

  private void atStop(Runnable action) {
    closeAtStop(
        () -> {
          action.run();
          return Future.succeededFuture();
        });
  }

  private void receive(LinkFrames frames, SerialSender sender, Promise<Void> started)
      throws IOException {
    Config config = getConfig();
    SerialPort port = new SerialPort(config.device(), config.port(), config.dataDir());
    Outage outage = new Outage(this, "the serial device " + config.device());
    Runnable reached = () -> context.runOnContext(v -> outage.ended());
    while (!stopping) {
      Deframer deframer = frames.format.newDeframer(frames);
      try (SerialDevice device = port.open()) {
        lastOpened = device;
        sender.opened(device, config.settleTime());
        if (!silent) {
          reached.run();
        }
        started.tryComplete();
        read(device, deframer, reached);
      } catch (IOException e) {
        sender.closed();
        context.runOnContext(v -> outage.failed(Failures.reason(e)));
        started.tryComplete();
        LockSupport.parkNanos(LOOK_NANOS);
      } finally {
        deframer.finish();
      }
    }
  }

  private void read(SerialDevice device, Deframer deframer, Runnable reached) throws IOException {
    Duration idleTimeout = requireNonNullElse(getConfig().idleTimeout(), Duration.ZERO);
    Duration wait =
        idleTimeout.isZero() ? LONGEST_READ : Collections.min(List.of(idleTimeout, LONGEST_READ));
    byte[] block = new byte[4096];
    for (long lastByte = System.nanoTime(); !stopping; ) {
      int length = device.read(block, (int) wait.toMillis() + 1);
      if (length > 0) {
        lastByte = System.nanoTime();
        if (silent) {
          silent = false;
          reached.run();
        }
        deframer.feed(block, length);
      } else if (!idleTimeout.isZero() && System.nanoTime() - lastByte > idleTimeout.toNanos()) {
        silent = true;
        throw new IOException(
            "it has been silent for " + Quantities.format(idleTimeout) + " (idleTimeout)");
      }
    }
  }
}
