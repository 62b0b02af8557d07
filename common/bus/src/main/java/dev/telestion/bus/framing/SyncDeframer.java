package dev.telestion.bus.framing;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * Frames that begin with a sync word. The word may also stand inside a frame, so one in there
 * counts only if no sync word follows the frame: then the frame was cut, and the next one began
 * within it.
 */
final class SyncDeframer extends Deframer {
  private static final String NOISE =
      "bytes between frames, or a frame that was cut; is syncWord right?";

  private final byte[] word;
  private final int header;

  /** How many bytes from the position on belong to a frame that has been passed on. */
  private int passedOn;

  SyncDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
    this.word = HexFormat.of().parseHex(format.syncWord());
    this.header = format.syncHeader();
  }

  @Override
  void cut() {
    if (passedOn > 0 && end - position - passedOn < word.length) {
      return;
    }
    if (passedOn > 0 && isWordAt(position + passedOn)) {
      position += passedOn;
      passedOn = 0;
    }
    while (end - position >= header) {
      int length = lengthAt(position);
      if (length > end - position) {
        await(length);
        return;
      }
      int next = position + length;
      boolean undecided = end - next < word.length;
      boolean followed = !undecided && isWordAt(next);
      if (length == 0 || (!undecided && !followed && (passedOn > 0 || holdsAnotherFrame(next)))) {
        advance();
        continue;
      }
      emit(position, length);
      // Unless a sync word follows, the frame is searched for one that began within it.
      passedOn = followed ? 0 : length - 1;
      position += followed ? length : 1;
      if (undecided) {
        return;
      }
    }
  }

  @Override
  public void finish() {
    // A frame that never ended may hide whole ones.
    while (end - position > passedOn) {
      advance();
      cut();
    }
    endWait();
  }

  private void advance() {
    endWait();
    if (passedOn > 0) {
      passedOn--;
      position++;
    } else {
      skip(1, NOISE);
    }
  }

  private boolean holdsAnotherFrame(int limit) {
    for (int at = position + 1; at < limit && at + header <= end; at++) {
      long next = (long) at + lengthAt(at);
      if (next > at && (next == end || (next + word.length <= end && isWordAt((int) next)))) {
        return true;
      }
    }
    return false;
  }

  /** 0 if no frame can begin there. */
  private int lengthAt(int at) {
    long length = isWordAt(at) ? format.syncLength(buffer, at) : 0;
    return length < header || length > format.maxFrameSize() ? 0 : (int) length;
  }

  private boolean isWordAt(int at) {
    return buffer[at] == word[0]
        && Arrays.equals(word, 0, word.length, buffer, at, at + word.length);
  }
}
