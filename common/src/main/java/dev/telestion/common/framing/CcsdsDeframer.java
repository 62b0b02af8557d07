package dev.telestion.common.framing;

import java.util.function.IntPredicate;

/**
 * Space packets (CCSDS 133.0-B). They have no sync word, and one byte in eight could begin one. So
 * where the step is in doubt, a header counts if it carries on the sequence count of a known APID,
 * or if the lengths lead from it to another that carries on its own.
 */
final class CcsdsDeframer extends Deframer {
  private static final int HEADER = 6;
  private static final int COUNTS = 1 << 14;
  private static final int LONGEST_CHAIN = 32;
  private static final int LARGEST_GAP = 16;
  private static final String NOISE =
      "it is no CCSDS packet, or one that was cut or is longer than maxFrameSize";

  /** By type, secondary header flag and APID: the last sequence count plus 1, or 0 if none came. */
  private final short[] counts = new short[1 << 13];

  private boolean inStep = true;
  private boolean anySeen;
  private int heldAtLastSearch;

  /** How far this read's bytes have been searched for a certain header. Once is enough. */
  private int searchedTo;

  /** The length of the packet at the position, if it went out before the next header came. */
  private int passedOn;

  CcsdsDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
  }

  /** Whether the bytes are one whole packet, or several. */
  static boolean arePackets(byte[] bytes) {
    int at = 0;
    while (at + HEADER <= bytes.length && (bytes[at] & 0xe0) == 0) {
      at += HEADER + word(bytes, at + 4) + 1;
    }
    return at > 0 && at == bytes.length;
  }

  @Override
  void cut() {
    searchedTo = 0;
    while (end - position >= passedOn + HEADER) {
      if (passedOn > 0) {
        int inner = afterCut() - position;
        if (inner > 0) {
          skip(inner, NOISE);
        } else {
          position += passedOn;
        }
        passedOn = 0;
      }
      int start =
          !isHeader(position) ? position + 1 : inStep && isKnown(position) ? afterCut() : inDoubt();
      if (start < 0) {
        return;
      }
      heldAtLastSearch = 0;
      if (start > position) {
        inStep = false;
        skip(start - position, NOISE);
        continue;
      }
      counts[word(buffer, position)] = (short) (count(position) + 1);
      inStep = true;
      anySeen = true;
      emit(position, next(position) - position);
      if (next(position) + HEADER > end) {
        passedOn = next(position) - position;
      } else {
        position = next(position);
      }
    }
  }

  @Override
  public void finish() {
    latestRead = 0;
    heldAtLastSearch = 0;
    cut();
    position += passedOn;
    passedOn = 0;
    super.finish();
  }

  /** Where the next packet starts, which is here unless this one was cut; or -1 to wait. */
  private int afterCut() {
    int next = next(position);
    if (next > end) {
      return -1;
    }
    boolean followed = next + HEADER > end || (isHeader(next) && isKnown(next));
    return followed ? position : Math.max(position, search(0, next, this::carriesOn));
  }

  private int inDoubt() {
    int next = next(position);
    int held = end - position;
    if (isCertain(position)) {
      return next > end ? -1 : position;
    }
    // Searching a long wait anew for every few bytes would take quadratic time.
    if (next > end && held > 4096 && held - heldAtLastSearch < held / 16) {
      return -1;
    }
    heldAtLastSearch = held;
    int inner = search(searchedTo, next, this::isCertain);
    searchedTo = Math.max(searchedTo, inner >= 0 ? inner : next);
    if (inner < 0 && !inStep && next > end) {
      inner = search(latestRead, next, this::endsTheRead);
    }
    if (inner >= 0 || next > end) {
      return inner;
    }
    if (inStep ? anySeen || isUnsegmented(position) || next == end : endsTheRead(position)) {
      return position;
    }
    if (next + HEADER > end) {
      return -1;
    }
    return isUnsegmented(position)
            && isHeader(next)
            && (isKnown(next) || isCertain(next) || endsTheRead(next))
        ? position
        : position + 1;
  }

  /** The first header after the position and before the limit that passes the test, or -1. */
  private int search(int from, int limit, IntPredicate test) {
    for (int at = Math.max(from, position + 1); at < limit && at + HEADER <= end; at++) {
      if (isHeader(at) && test.test(at)) {
        return at;
      }
    }
    return -1;
  }

  // A slow line is read in bits, and then some read ends wherever a false header points.
  private boolean endsTheRead(int at) {
    return isUnsegmented(at) && at >= latestRead && next(at) == end;
  }

  private boolean isCertain(int at) {
    int other = next(at);
    for (int i = 0;
        i < LONGEST_CHAIN && other + HEADER <= end && isHeader(other);
        i++, other = next(other)) {
      if (word(buffer, other) == word(buffer, at)) {
        return follows(other, count(at), 1) || carriesOn(at);
      }
    }
    return carriesOn(at);
  }

  private boolean carriesOn(int at) {
    return isKnown(at) && follows(at, counts[word(buffer, at)] - 1, LARGEST_GAP);
  }

  // Some senders never count. A run of zeros does not either, but reads as segments.
  private boolean follows(int at, int earlierCount, int largestGap) {
    int gap = Math.floorMod(count(at) - earlierCount, COUNTS);
    return gap == 0
        ? isUnsegmented(at)
        : gap <= largestGap && (isUnsegmented(at) || word(buffer, at) != 0);
  }

  private boolean isHeader(int at) {
    return (buffer[at] & 0xe0) == 0 && next(at) - at <= format.maxFrameSize();
  }

  private boolean isKnown(int at) {
    return counts[word(buffer, at)] != 0;
  }

  private boolean isUnsegmented(int at) {
    return (buffer[at + 2] & 0xc0) == 0xc0;
  }

  private int count(int at) {
    return word(buffer, at + 2) % COUNTS;
  }

  // The header's last two bytes hold the length of the data field, less one.
  private int next(int at) {
    return at + HEADER + word(buffer, at + 4) + 1;
  }

  private static int word(byte[] bytes, int at) {
    return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
  }
}
