package dev.telestion.bus.framing;

import java.util.HashMap;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Looks for the next true header in a damaged stream of CCSDS packets. One byte in eight could
 * begin a header, so a candidate needs a witness: it continues the sequence count of a known APID,
 * or the lengths lead from it to further headers that agree with it. Each place in the stream is
 * looked at once. Places are counted from the stream's first byte.
 */
final class PacketSearch {
  static final long NOT_FOUND = -1;

  /** So many unsegmented headers in a row come about by chance once in a million bytes of noise. */
  private static final int CONVINCING_CHAIN = 4;

  static final int MOST_PACKETS_BETWEEN = 32;
  private static final int SLOTS = 1 << 12;

  /** An unsegmented candidate, with the one whose length leads to it. */
  private record Chain(long start, int packets, PacketHeader last, @Nullable Chain before) {}

  final long begin;

  private final LongFunction<@Nullable PacketHeader> headers;
  private final SequenceCounts counts;
  private final long publishedEnd;
  private final Map<Long, Chain> chainsByEnd = new HashMap<>();

  /** Where each other candidate was last seen, under a hash of its fields. */
  private long @Nullable [] places;

  private long place;

  /**
   * Begins a search.
   *
   * @param publishedEnd where the last published packet ends. The search may begin within that,
   *     since it may have been cut, but it does not take the packets that are stored in it.
   */
  PacketSearch(
      LongFunction<@Nullable PacketHeader> headers,
      SequenceCounts counts,
      long begin,
      long publishedEnd) {
    this.headers = headers;
    this.counts = counts;
    this.begin = begin;
    this.place = begin;
    this.publishedEnd = publishedEnd;
  }

  /** The first place that has not been looked at. */
  long place() {
    return place;
  }

  /** Where the stream goes on, if the bytes up to that end show it. */
  long find(long end) {
    for (; place + PacketHeader.SIZE <= end; place++) {
      Chain before = chainsByEnd.isEmpty() ? null : chainsByEnd.remove(place);
      PacketHeader header = headers.apply(place);
      long found =
          header == null
              ? NOT_FOUND
              : header.isUnsegmented()
                  ? considerUnsegmented(header, before)
                  : considerOther(header);
      if (found != NOT_FOUND) {
        return found;
      }
    }
    return NOT_FOUND;
  }

  /**
   * The start of unsegmented packets that end just there, if the last began no earlier than that.
   */
  long packetsEndingAt(long end, long earliest) {
    Chain chain = chainsByEnd.get(end);
    return chain != null && end > publishedEnd && end - chain.last().length() >= earliest
        ? chain.start()
        : NOT_FOUND;
  }

  private long considerUnsegmented(PacketHeader header, @Nullable Chain before) {
    Chain chain =
        before == null
            ? new Chain(place, 1, header, null)
            : new Chain(before.start(), before.packets() + 1, header, before);
    if (place < publishedEnd && counts.expect(header)) {
      // What leads here from within a published packet is most likely part of its payload.
      return before != null && counts.areContinuedBy(before.last()) ? chain.start() : place;
    } else if (place >= publishedEnd && (counts.expect(header) || isConvincing(chain))) {
      return chain.start();
    }
    chainsByEnd.merge(
        place + header.length(),
        chain,
        (one, other) -> other.packets() > one.packets() ? other : one);
    return NOT_FOUND;
  }

  private boolean isConvincing(Chain chain) {
    if (chain.packets() >= CONVINCING_CHAIN
        || (chain.packets() > 1 && counts.areContinuedBy(chain.last()))) {
      return true;
    }
    for (Chain earlier = chain.before(); earlier != null; earlier = earlier.before()) {
      if (SequenceCounts.follows(chain.last(), earlier.last())) {
        return true;
      }
    }
    return false;
  }

  /**
   * Some senders leave the sequence flags at zero. Small readings look just like their headers, so
   * it takes two of one APID and one length, of which the first leads to the second.
   */
  private long considerOther(PacketHeader header) {
    if (counts.anyContinued() || place < publishedEnd) {
      return NOT_FOUND;
    }
    if (places == null) {
      places = new long[SLOTS];
    }
    long[] seen = places;
    boolean neverCounts =
        header.count() == 0 && header.id() != 0 && header.length() > PacketHeader.SIZE + 1;
    int earlierCount = neverCounts ? 0 : header.count() - 1;
    long earlier = seen[slotOf(header, earlierCount)];
    seen[slotOf(header, header.count())] = place;
    PacketHeader first = earlier < begin ? null : headers.apply(earlier);
    boolean agrees =
        first != null
            && first.id() == header.id()
            && first.length() == header.length()
            && first.count() == earlierCount;
    return agrees && leadsHere(earlier) ? earlier : NOT_FOUND;
  }

  private boolean leadsHere(long from) {
    long next = from;
    for (int packets = 0; next < place && packets <= MOST_PACKETS_BETWEEN; packets++) {
      PacketHeader header = headers.apply(next);
      if (header == null) {
        return false;
      }
      next += header.length();
    }
    return next == place;
  }

  private static int slotOf(PacketHeader header, int count) {
    return Math.floorMod((header.id() * 251 + header.length()) * 61 + count, SLOTS);
  }
}
