package dev.telestion.bus.framing;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** The last unsegmented packet of each APID, by which a stream's true headers can be recognised. */
final class SequenceCounts {
  private static final int LARGEST_GAP = 16;
  private static final int SMALL_GAP = 4;

  private final Map<Integer, PacketHeader> lastById = new HashMap<>();
  private final BitSet varyingIds = new BitSet();
  private int longest;
  private boolean anyContinued;
  private boolean anySegment;

  void remember(PacketHeader header) {
    if (header.isUnsegmented()) {
      PacketHeader last = lastById.put(header.id(), header);
      anyContinued |= last != null && follows(header, last);
      longest = Math.max(longest, header.length());
      if (last != null && last.length() != header.length()) {
        varyingIds.set(header.id());
      }
    } else {
      anySegment = true;
    }
  }

  boolean areContinuedBy(PacketHeader header) {
    PacketHeader last = lastById.get(header.id());
    return last != null && follows(header, last);
  }

  /**
   * Whether it fits so well that neither chance nor a stored packet explains it: its count is new,
   * and it has the usual length, or is one of the very next packets of an APID whose lengths vary.
   */
  boolean expect(PacketHeader header) {
    PacketHeader last = lastById.get(header.id());
    return last != null
        && follows(header, last)
        && header.count() != last.count()
        && (header.length() == last.length()
            || (varyingIds.get(header.id())
                && header.countedSince(last.count()) <= SMALL_GAP
                && header.length() <= longest));
  }

  /** Whether it has the very next count of its APID, and the same length as the packet before. */
  boolean expectExactly(PacketHeader header) {
    return expect(header) && header.equals(requireNonNull(lastById.get(header.id())).successor());
  }

  /** Whether it continues a segmented packet, although the stream has never begun one. */
  boolean contradict(PacketHeader header) {
    return header.sequenceFlags() == 0 && !anySegment;
  }

  /** Whether the sender has been seen to send unsegmented packets, and not just one by chance. */
  boolean anyContinued() {
    return anyContinued;
  }

  /** A few packets may have been lost in between, and some senders leave every count at 0. */
  static boolean follows(PacketHeader header, PacketHeader earlier) {
    int gap = header.countedSince(earlier.count());
    return header.isUnsegmented()
        && header.id() == earlier.id()
        && (gap == 0 ? header.count() == 0 : gap <= LARGEST_GAP);
  }
}
