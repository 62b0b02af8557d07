package dev.telestion.services.link;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.Frame;
import dev.telestion.api.Inlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.common.Failures;
import dev.telestion.common.framing.Deframer;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.io.Outage;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A serial port's frames to the bus and back. It reads on a thread of its own and never pauses,
 * since a radio cannot be told to wait.
 */
public final class SerialLink extends TelestionVerticle<SerialLink.Config> implements WithFlow {
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final int PIECE = 256;

  enum Parity {
    NONE,
    EVEN,
    ODD,
    MARK,
    SPACE
  }

  enum FlowControl {
    NONE,
    RTSCTS,
    XONXOFF
  }

  record Config(
      @JsonProperty("DATA_DIR") Path dataDir,
      Path device,
      int baud,
      int dataBits,
      Parity parity,
      int stopBits,
      FlowControl flowControl,
      String address,
      @Nullable String sendAddress,
      Duration maxAge) {}

  private volatile @Nullable SerialDevice device;
  private volatile boolean stopping;
  private @Nullable Inlet outgoing;

  public SerialLink() {
    setDefaultConfig(
        JsonObject.of(
            "DATA_DIR",
            ".",
            "baud",
            9600,
            "dataBits",
            8,
            "parity",
            "none",
            "stopBits",
            1,
            "flowControl",
            "none",
            "address",
            "tm",
            "maxAge",
            "5s"));
  }

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    LinkFrames frames = new LinkFrames(this, config(), outlet(config.address()), config.maxAge());
    BlockingWorker reader = new BlockingWorker(this, "serial-read");
    BlockingWorker writer = new BlockingWorker(this, "serial-write");
    closeAtStop(
        () -> {
          stopping = true;
          return Future.succeededFuture();
        });
    // The start waits for the first attempt, so that what comes after finds a present device open.
    reader
        .run(
            () -> {
              SerialLibrary.load(config.dataDir());
              receive(frames, started);
            })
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
                    .run(() -> send(frames, frame))
                    .onComplete(sent -> requireNonNull(outgoing).resume());
              });
    }
  }

  private void receive(LinkFrames frames, Promise<Void> started) {
    Outage outage = new Outage(this, "the serial device " + getConfig().device());
    byte[] block = new byte[4096];
    while (!stopping) {
      Deframer deframer = frames.format.newDeframer(frames);
      try (SerialDevice opened = new SerialDevice(getConfig())) {
        device = opened;
        context.runOnContext(v -> outage.ended());
        started.tryComplete();
        while (!stopping) {
          deframer.feed(block, opened.read(block));
        }
      } catch (IOException e) {
        context.runOnContext(v -> outage.failed(Failures.reason(e)));
        started.tryComplete();
        LockSupport.parkNanos(LOOK_NANOS);
      } finally {
        device = null;
        deframer.finish();
      }
    }
  }

  /**
   * The system gets one piece at a time, since what waits in its buffer would leave however late.
   */
  private void send(LinkFrames frames, Frame frame) {
    while (device == null && !stopping && !frames.isTooOld(frame.time())) {
      LockSupport.parkNanos(LOOK_NANOS / 10);
    }
    SerialDevice open = device;
    byte[] bytes = frames.encode(frame);
    for (int offset = 0; bytes != null && offset < bytes.length; offset += PIECE) {
      if (open == null || !open.write(bytes, offset, Math.min(PIECE, bytes.length - offset))) {
        reportDrops(1, "the serial device was not there");
        return;
      }
      if (!awaitSent(open, frames, frame)) {
        open.discardUnsent();
        reportDrops(1, "the serial device's flow control held it back for longer than maxAge");
        return;
      }
    }
  }

  /** A frame that is on its way may finish, for as long as the line makes progress. */
  private boolean awaitSent(SerialDevice open, LinkFrames frames, Frame frame) {
    long lastProgress = System.nanoTime();
    long patience = LOOK_NANOS + TimeUnit.SECONDS.toNanos(12L * PIECE) / getConfig().baud();
    for (int unsent = open.unsent(); unsent > 0; ) {
      LockSupport.parkNanos(POLL_NANOS);
      int before = unsent;
      unsent = open.unsent();
      lastProgress = unsent < before ? System.nanoTime() : lastProgress;
      if (System.nanoTime() - lastProgress > patience
          && (stopping || frames.isTooOld(frame.time()))) {
        return false;
      }
    }
    return true;
  }
}
