package dev.telestion.bus.framing;

import org.jspecify.annotations.Nullable;

/** Cuts one stream into frames, however its reads split or join them. For one thread. */
public abstract class Deframer {
  public static final String CUT_SHORT = "the stream ended in the middle of a frame";

  private static final int SLICE = 64 << 10;

  /** A frame is suspect if it is more than so many times as long as the longest so far. */
  private static final int SUSPECT_FACTOR = 8;

  private static final int SUSPECT_FIRST_LENGTH = 4096;

  final FrameFormat format;

  /** Holds from {@link #position} to {@link #end} what has not been dealt with. */
  byte[] buffer = new byte[0];

  int position;
  int end;

  /** Where in the buffer the latest read begins. */
  int latestRead;

  /** How many bytes of the stream came before the buffer's first. */
  long discarded;

  private final FrameSink sink;
  private int longestFrame;
  private @Nullable LongWait longWait;
  private boolean skipping;

  Deframer(FrameFormat format, FrameSink sink) {
    this.format = format;
    this.sink = sink;
  }

  public final void feed(byte[] bytes, int length) {
    for (int offset = 0; offset < length; offset += SLICE) {
      int more = Math.min(SLICE, length - offset);
      makeRoom(more);
      System.arraycopy(bytes, offset, buffer, end, more);
      latestRead = end;
      end += more;
      cut();
    }
  }

  public final boolean holdsPartOfAFrame() {
    return position < end;
  }

  /** The stream has ended. A part of a frame counts as skipped. */
  public void finish() {
    endWait();
    if (position < end) {
      skip(end - position, CUT_SHORT);
    }
  }

  /** Deals with as much of the buffer as it can. */
  abstract void cut();

  final void emit(int from, int length) {
    skipping = false;
    longestFrame = Math.max(longestFrame, length);
    endWait();
    sink.frame(buffer, from, length);
  }

  /** A length field announces a frame that has not arrived in full. */
  final void await(long length) {
    long suspect = longestFrame == 0 ? SUSPECT_FIRST_LENGTH : (long) SUSPECT_FACTOR * longestFrame;
    if (longWait == null && length > suspect) {
      longWait = new LongWait(length, longestFrame);
      sink.waits(longWait);
    }
  }

  /** The frame that was awaited has arrived, or turned out to be none. */
  final void endWait() {
    if (longWait != null) {
      longWait.end();
      longWait = null;
    }
  }

  /** Bytes that follow others which were skipped belong to the same stretch. */
  final void skip(int bytes, String reason) {
    position += bytes;
    endWait();
    if (!skipping) {
      skipping = true;
      sink.skipped(reason);
    }
  }

  /** What is skipped next is a stretch of its own. */
  final void endStretch() {
    skipping = false;
  }

  final String tooLong() {
    return "a frame is longer than maxFrameSize ("
        + format.maxFrameSize()
        + " bytes); is the framing right?";
  }

  // The buffer is twice what it must hold, so that each byte is moved only a few times.
  private void makeRoom(int more) {
    if (end + more > buffer.length) {
      int held = end - position;
      int size = (int) Math.min(2L * (held + more), Integer.MAX_VALUE - 8);
      byte[] next =
          size > buffer.length || buffer.length > Math.max(4L * size, 4 * SLICE)
              ? new byte[size]
              : buffer;
      System.arraycopy(buffer, position, next, 0, held);
      buffer = next;
      discarded += position;
      position = 0;
      end = held;
    }
  }
}
