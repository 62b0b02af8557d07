package dev.telestion.services.link;

import dev.telestion.api.Frame;
import dev.telestion.api.WithSupervision;
import dev.telestion.services.serial.PortSettings;
import dev.telestion.services.serial.SerialDevice;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Sends frames to a serial port, one at a time, and never late. A frame waits while the device is
 * away, settling, full or held by flow control, but only until it is {@code maxAge} old. A frame
 * that has begun in time may finish, for as long as the line makes progress.
 */
final class SerialSender {
  /** The system gets this much at a time, so that little has to be taken back. */
  private static final int PIECE = 256;

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long ABSENT_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final Duration SLACK = Duration.ofMillis(200);

  private record Opening(SerialDevice device, long settledAt) {}

  private final WithSupervision service;
  private final LinkFrames frames;
  private final long patienceNanos;
  private final boolean hasFlowControl;
  private volatile @Nullable Opening opening;
  private volatile boolean stopping;

  SerialSender(WithSupervision service, LinkFrames frames, PortSettings settings) {
    this.service = service;
    this.frames = frames;
    this.hasFlowControl = settings.flowControl() != PortSettings.FlowControl.NONE;
    // Drivers report their progress in steps, not byte by byte.
    this.patienceNanos = SLACK.plus(settings.timeOf(PIECE)).toNanos();
  }

  void opened(SerialDevice device, Duration settleTime) {
    opening = new Opening(device, System.nanoTime() + settleTime.toNanos());
  }

  void closed() {
    opening = null;
  }

  void stop() {
    stopping = true;
  }

  /** Blocks until the frame has left or has been dropped. */
  void send(Frame frame) {
    SerialDevice device = settledDevice();
    while (device == null && !stopping && !frames.outgoing.isTooOld(frame.time())) {
      LockSupport.parkNanos(ABSENT_POLL_NANOS);
      device = settledDevice();
    }
    byte[] bytes = frames.encode(frame);
    if (bytes == null) {
      return;
    }
    try {
      if (device == null) {
        service.reportDrops(1, "the serial device was not ready");
        return;
      }
      int sent = transmit(bytes, frame, device);
      if (sent < bytes.length) {
        device.discardUnsent();
        service.reportDrops(
            1,
            "the serial device was full or held back by flow control, until "
                + (stopping ? "the stop" : "maxAge had passed")
                + (sent > 0
                    ? ". Its beginning had already left, and may spoil the next frame too"
                    : ""));
      }
    } catch (IOException e) {
      service.reportDrops(1, "the serial device went away while it was being sent");
    }
  }

  /** Returns how many bytes have left, which is not all if the frame has to be given up. */
  private int transmit(byte[] bytes, Frame frame, SerialDevice device) throws IOException {
    int written = 0;
    int sent = 0;
    long lastProgress = System.nanoTime();
    while (sent < bytes.length) {
      // Under flow control, what the system has taken may not have begun to leave.
      boolean begun = (hasFlowControl ? sent : written) > 0;
      boolean stuck = System.nanoTime() - lastProgress > patienceNanos;
      if ((stuck && stopping) || ((stuck || !begun) && frames.outgoing.isTooOld(frame.time()))) {
        return sent;
      }
      if (sent == written) {
        int end = Math.min(written + PIECE, bytes.length);
        written += device.write(Arrays.copyOfRange(bytes, written, end));
      }
      int onTheLine = written - device.unsent();
      if (onTheLine > sent) {
        sent = onTheLine;
        lastProgress = System.nanoTime();
      } else {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
    return sent;
  }

  private @Nullable SerialDevice settledDevice() {
    Opening open = opening;
    return open != null && System.nanoTime() - open.settledAt() >= 0 ? open.device() : null;
  }
}
