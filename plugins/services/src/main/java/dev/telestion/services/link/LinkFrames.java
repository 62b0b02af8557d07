package dev.telestion.services.link;

import dev.telestion.api.Frame;
import dev.telestion.api.Outlet;
import dev.telestion.api.WithSupervision;
import dev.telestion.bus.framing.FrameFormat;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import dev.telestion.bus.framing.LongWait;
import dev.telestion.bus.framing.OutgoingFrames;
import dev.telestion.common.ServiceFailure;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What the TCP and serial links share: their framing, in both directions. */
final class LinkFrames implements FrameSink {
  final FrameFormat format;
  final Outlet outlet;
  final OutgoingFrames outgoing;
  private final WithSupervision service;

  LinkFrames(WithSupervision service, JsonObject config, Outlet outlet, @Nullable Duration maxAge) {
    this.service = service;
    this.outlet = outlet;
    try {
      this.format = FrameFormat.of(config::getValue, Framing.RAW);
    } catch (IllegalArgumentException e) {
      throw new ServiceFailure("Bad configuration: " + e.getMessage());
    }
    Context context = service.getVertx().getOrCreateContext();
    this.outgoing =
        new OutgoingFrames(
            format,
            maxAge,
            (reason, count) -> service.reportDrops(count, reason),
            // The log names the service by the context.
            warning ->
                context.runOnContext(
                    v -> LoggerFactory.getLogger(service.getClass()).warn("{}", warning)));
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    outlet.publish(Buffer.buffer(length).appendBytes(bytes, offset, length));
  }

  @Override
  public void skipped(String reason) {
    service.reportNoise(1, reason);
  }

  @Override
  public void waits(LongWait wait) {
    service
        .getVertx()
        .setTimer(LongWait.PATIENCE.toMillis(), id -> wait.warnUnlessOver(service::reportError));
  }

  /** The frame as it goes on the wire. Null if it must not go, which is counted. */
  byte @Nullable [] encode(Frame frame) {
    return outgoing.encode(frame.bytes().getBytes(), frame.time());
  }
}
