package dev.telestion.bus.framing;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Space packets (CCSDS 133.0-B). They have no sync word, and a payload may look like any number of
 * headers. So each length is trusted, and each packet is published as soon as it is whole, until
 * there is evidence of damage. Only then does a {@link PacketSearch} resynchronise the stream.
 *
 * <p>Two things are such evidence: bytes that are no header where one must stand, and the stream's
 * own next packet beginning inside the last one and running on past its end, which shows that the
 * last one was cut. Places are counted from the stream's first byte.
 */
final class CcsdsDeframer extends Deframer {
  /** A search that has found nothing in so many bytes begins anew, so that they can be let go. */
  private static final int LONGEST_SEARCH = 256 << 10;

  private static final String NOISE =
      "it is no CCSDS packet, or one that was cut or is longer than maxFrameSize";

  private enum LastPacket {
    WHOLE,
    CUT,
    NOT_YET_KNOWN
  }

  private final SequenceCounts counts = new SequenceCounts();

  /** Where the last packet began. It stays in the buffer, in case it turns out to have been cut. */
  private long last;

  /** Where the last packet ended, and so the next header should be. */
  private long next;

  /** How far the last packet has been examined for a cut. */
  private long examined;

  private @Nullable PacketSearch search;

  CcsdsDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
  }

  @Override
  void cut() {
    while (search == null ? takePacket() : resynchronise(search)) {
      // Each turn takes one packet, or begins or ends a search.
    }
    position = indexOf(search == null ? last : search.begin);
  }

  @Override
  public void finish() {
    // With no more bytes to come, a packet that ends with the stream is as certain as it can get.
    latestRead = 0;
    cut();
    while (search == null && next < placeOf(end)) {
      // A packet that never ended may hide whole ones.
      beginSearch(CUT_SHORT);
      cut();
    }
    position = end;
    super.finish();
  }

  /** Returns false if that takes more bytes. */
  private boolean takePacket() {
    if (next + PacketHeader.SIZE > placeOf(end)) {
      return false;
    }
    PacketHeader header = headerAt(next);
    LastPacket verdict =
        header == null || counts.expect(header) ? LastPacket.WHOLE : examineLastPacket(header);
    if (header == null || verdict == LastPacket.CUT) {
      beginSearch(NOISE);
      return true;
    } else if (verdict == LastPacket.NOT_YET_KNOWN) {
      return false;
    } else if (next + header.length() > placeOf(end)) {
      await(header.length());
      return false;
    }
    counts.remember(header);
    emit(indexOf(next), header.length());
    last = next;
    examined = next + 1;
    next += header.length();
    return true;
  }

  /** The more plausible the header that follows it, the better a header inside it has to fit. */
  private LastPacket examineLastPacket(PacketHeader following) {
    Predicate<PacketHeader> fits =
        counts.contradict(following) ? counts::expect : counts::expectExactly;
    for (; examined < next; examined++) {
      PacketHeader inner = headerAt(examined);
      if (inner == null || examined + inner.length() <= next || !fits.test(inner)) {
        continue;
      }
      long innerEnd = examined + inner.length();
      if (innerEnd + PacketHeader.SIZE > placeOf(end)) {
        return LastPacket.NOT_YET_KNOWN;
      }
      PacketHeader witness = headerAt(innerEnd);
      if (witness != null && counts.areContinuedBy(witness)) {
        return LastPacket.CUT;
      }
    }
    return LastPacket.WHOLE;
  }

  private void beginSearch(String reason) {
    skip(0, reason);
    search = new PacketSearch(this::headerAt, counts, last + 1, next);
  }

  /** Returns false if that takes more bytes. */
  private boolean resynchronise(PacketSearch running) {
    long found = running.find(placeOf(end));
    if (found == PacketSearch.NOT_FOUND) {
      // A beacon's packet comes in one read, and should not have to wait for the next. On a line
      // that is read byte by byte, some read ends wherever a false header points.
      found = running.packetsEndingAt(placeOf(end), placeOf(latestRead));
    }
    if (found != PacketSearch.NOT_FOUND) {
      search = null;
      last = found;
      next = found;
      examined = found;
    } else if (running.place() - running.begin
        > Math.min(
            LONGEST_SEARCH, (long) PacketSearch.MOST_PACKETS_BETWEEN * format.maxFrameSize())) {
      search = new PacketSearch(this::headerAt, counts, running.place(), next);
    }
    return search == null;
  }

  /** Null if no packet can begin there. A run of zeros is filling, and no row of tiny packets. */
  private @Nullable PacketHeader headerAt(long place) {
    PacketHeader header = PacketHeader.read(buffer, indexOf(place));
    return header == null || header.isAllZeros() || header.length() > format.maxFrameSize()
        ? null
        : header;
  }

  private long placeOf(int index) {
    return discarded + index;
  }

  private int indexOf(long place) {
    return (int) (place - discarded);
  }
}
