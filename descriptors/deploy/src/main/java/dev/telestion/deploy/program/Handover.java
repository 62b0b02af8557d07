package dev.telestion.deploy.program;

import dev.telestion.bus.BusMessage;
import dev.telestion.bus.MessageQueue;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The frames that a program is given at once, usually one, and how far they have been written. */
final class Handover {
  /** A pipe takes this much without making the writer wait. */
  private static final int PIECE = 60 << 10;

  private record Given(BusMessage message, int start) {}

  private final List<Given> frames = new ArrayList<>();
  private byte[] bytes = new byte[0];
  private int length;
  private int written;

  void add(BusMessage message, byte[] wire) {
    if (frames.isEmpty()) {
      bytes = wire;
    } else {
      if (length + wire.length > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * (length + wire.length));
      }
      System.arraycopy(wire, 0, bytes, length, wire.length);
    }
    frames.add(new Given(message, length));
    length += wire.length;
  }

  int count() {
    return frames.size();
  }

  /** Whether another frame like those so far would still fit into the pipe. */
  boolean hasRoom() {
    return frames.isEmpty() || length + length / frames.size() <= PIECE;
  }

  Instant oldest() {
    return frames.get(0).message().time();
  }

  int written() {
    return written;
  }

  boolean isWritten() {
    return written == length;
  }

  void writePiece(InputPipe pipe) throws IOException {
    int piece = Math.min(PIECE, length - written);
    pipe.write(bytes, written, piece);
    written += piece;
  }

  /** So many of the last bytes are no longer in the pipe, and were not read. */
  void unwrite(int count) {
    written -= count;
  }

  /** Returns the frames of which nothing was written to the queue, and says how many are left. */
  int returnUnwritten(MessageQueue<BusMessage> queue) {
    while (!frames.isEmpty() && frames.get(frames.size() - 1).start() >= written) {
      queue.putBack(frames.remove(frames.size() - 1).message());
    }
    return frames.size();
  }
}
