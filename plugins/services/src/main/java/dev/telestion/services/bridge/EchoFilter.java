package dev.telestion.services.bridge;

import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32C;

/** Recognises a client's own messages, which an MQTT 3.1.1 broker sends back like any other. */
final class EchoFilter {
  private static final int MOST_KINDS = 16_384;

  private record Fingerprint(String topic, int length, long checksum, int hash) {
    static Fingerprint of(String topic, Buffer payload) {
      byte[] bytes = payload.getBytes();
      CRC32C checksum = new CRC32C();
      checksum.update(bytes);
      return new Fingerprint(topic, bytes.length, checksum.getValue(), Arrays.hashCode(bytes));
    }
  }

  private final Map<Fingerprint, Integer> expected = new LinkedHashMap<>();

  void expect(String topic, Buffer payload) {
    expected.merge(Fingerprint.of(topic, payload), 1, Integer::sum);
    if (expected.size() > MOST_KINDS) {
      expected.remove(expected.keySet().iterator().next());
    }
  }

  /** True once for each time that the message was expected. */
  boolean isEcho(String topic, Buffer payload) {
    if (expected.isEmpty()) {
      return false;
    }
    Fingerprint fingerprint = Fingerprint.of(topic, payload);
    boolean echo = expected.containsKey(fingerprint);
    expected.computeIfPresent(fingerprint, (key, count) -> count == 1 ? null : count - 1);
    return echo;
  }

  void clear() {
    expected.clear();
  }
}
