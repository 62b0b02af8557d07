package dev.telestion.common.framing;

/** Cuts one stream into frames, however its reads split or join them. For one thread. */
public abstract class Deframer {
  public static final String CUT_SHORT = "the stream ended in the middle of a frame";

  private static final int SLICE = 64 << 10;

  final FrameFormat format;

  /** Holds from {@link #position} to {@link #end} what has not been dealt with. */
  byte[] buffer = new byte[0];

  int position;
  int end;

  /** Where in the buffer the latest read begins. */
  int latestRead;

  private final FrameSink sink;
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

  /** The stream has ended. A part of a frame counts as skipped. */
  public void finish() {
    if (position < end) {
      skip(end - position, CUT_SHORT);
    }
  }

  /** Deals with as much of the buffer as it can. */
  abstract void cut();

  final void emit(int from, int length) {
    skipping = false;
    sink.frame(buffer, from, length);
  }

  /** Bytes that follow others which were skipped belong to the same stretch. */
  final void skip(int bytes, String reason) {
    position += bytes;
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
      position = 0;
      end = held;
    }
  }
}
