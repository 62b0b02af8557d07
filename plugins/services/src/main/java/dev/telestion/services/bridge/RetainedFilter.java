package dev.telestion.services.bridge;

import io.vertx.core.buffer.Buffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;

/**
 * Recognises a retained message that has come before. The broker marks it as retained only at a
 * subscription, and not when it is live, so the latest messages of each topic are remembered.
 */
final class RetainedFilter {
  private static final int MOST_TOPICS = 4096;
  private static final int PER_TOPIC = 32;

  /** The first place is for the last that was marked. */
  private static final class Seen {
    final long[] checksums = new long[1 + PER_TOPIC];
    int next;
  }

  private final Map<String, Seen> byTopic = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

  /** Returns whether it is marked as retained, and has been noted before. */
  boolean note(String topic, Buffer payload, boolean marked) {
    CRC32C crc = new CRC32C();
    crc.update(payload.getBytes());
    long checksum = (payload.length() + 1L) << 32 | crc.getValue();
    Seen seen = byTopic.computeIfAbsent(topic, key -> new Seen());
    if (byTopic.size() > MOST_TOPICS) {
      byTopic.remove(byTopic.keySet().iterator().next());
    }
    boolean repeated = marked && LongStream.of(seen.checksums).anyMatch(other -> other == checksum);
    seen.checksums[marked ? 0 : 1 + Math.floorMod(seen.next++, PER_TOPIC)] = checksum;
    return repeated;
  }
}
