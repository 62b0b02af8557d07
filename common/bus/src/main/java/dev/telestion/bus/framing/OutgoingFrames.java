package dev.telestion.bus.framing;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Quantities;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides what goes out on a link or into a program, and in which form: nothing that is older than
 * {@code maxAge}, and nothing that the framing cannot carry. It reports each frame that it holds
 * back. For one thread at a time.
 */
public final class OutgoingFrames {
  private final FrameFormat format;
  private final @Nullable Duration maxAge;
  private final ObjLongConsumer<String> drops;
  private final Consumer<String> warn;
  private boolean warnedOfLineEnd;

  /**
   * Without a {@code maxAge}, a frame may wait for ever.
   *
   * @param drops gets the reason and the number of frames
   */
  public OutgoingFrames(
      FrameFormat format,
      @Nullable Duration maxAge,
      ObjLongConsumer<String> drops,
      Consumer<String> warn) {
    this.format = format;
    this.maxAge = maxAge;
    this.drops = drops;
    this.warn = warn;
  }

  /** The frame as it goes on the wire. Null if it must not go, which is counted. */
  public byte @Nullable [] encode(byte[] frame, Instant published) {
    if (isTooOld(published)) {
      dropAsTooOld(1);
      return null;
    }
    if (!warnedOfLineEnd && format.framing() == Framing.LINE && holdsLineEnd(frame)) {
      warnedOfLineEnd = true;
      warn.accept(
          "A message holds a line end, so it arrives as several lines. The framings hex, length, slip, cobs and kiss keep it whole. This is said only once.");
    }
    try {
      return format.encode(frame);
    } catch (FrameFormat.UnfitFrame e) {
      drops.accept(e.reason(), 1);
      return null;
    }
  }

  public boolean isTooOld(Instant published) {
    // A clock that was set back must not make a frame young again.
    return maxAge != null && Duration.between(published, Instant.now()).abs().compareTo(maxAge) > 0;
  }

  public void dropAsTooOld(long count) {
    drops.accept(
        "not sent within maxAge (" + Quantities.format(requireNonNull(maxAge)) + ")", count);
  }

  private boolean holdsLineEnd(byte[] frame) {
    byte last = format.lineEnd().lastByte();
    for (int end = 1; end < frame.length; end++) {
      if (frame[end - 1] == last && format.lineEnd().endsAt(frame, end)) {
        return true;
      }
    }
    return false;
  }
}
