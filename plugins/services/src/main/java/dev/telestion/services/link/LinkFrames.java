package dev.telestion.services.link;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Frame;
import dev.telestion.api.Outlet;
import dev.telestion.api.WithSupervision;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.framing.FrameFormat;
import dev.telestion.common.framing.FrameSink;
import dev.telestion.common.framing.Framing;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the TCP and serial links share: their framing, and how old an outgoing frame may be. */
final class LinkFrames implements FrameSink {
  final FrameFormat format;
  final Outlet outlet;

  private final WithSupervision service;
  private final @Nullable Duration maxAge;

  LinkFrames(WithSupervision service, JsonObject config, Outlet outlet, @Nullable Duration maxAge) {
    this.service = service;
    this.outlet = outlet;
    this.maxAge = maxAge;
    try {
      this.format = FrameFormat.of(config::getValue, Framing.RAW);
    } catch (IllegalArgumentException e) {
      throw new ServiceFailure("Bad configuration: " + e.getMessage());
    }
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    outlet.publish(Buffer.buffer(length).appendBytes(bytes, offset, length));
  }

  @Override
  public void skipped(String reason) {
    service.reportDrops(1, reason);
  }

  // A clock that was set back must not make a frame young again.
  boolean isTooOld(Instant published) {
    return maxAge != null && Duration.between(published, Instant.now()).abs().compareTo(maxAge) > 0;
  }

  void dropAsTooOld(long count) {
    service.reportDrops(
        count, "not sent within maxAge (" + Quantities.format(requireNonNull(maxAge)) + ")");
  }

  /** The frame as it goes on the wire. Null if it must not go, which is counted. */
  byte @Nullable [] encode(Frame frame) {
    try {
      if (!isTooOld(frame.time())) {
        return format.encode(frame.bytes().getBytes());
      }
      dropAsTooOld(1);
    } catch (FrameFormat.UnfitFrame e) {
      service.reportDrops(1, e.reason());
    }
    return null;
  }
}
