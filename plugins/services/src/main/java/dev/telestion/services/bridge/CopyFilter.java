package dev.telestion.services.bridge;

import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Recognises the further copies of a message whose topic matches several filters. A broker may send
 * one for each filter, or only one (MQTT 3.1.1, 3.3.5). Once a message has come without its copies,
 * the broker is known to be of the second kind, and equal messages are no longer taken for copies.
 */
final class CopyFilter {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int MOST_AWAITED = 4096;

  private record Message(String topic, int length, int hash) {}

  private record Awaited(long copies, long since) {}

  private final List<String> filters;
  private final Map<Message, Awaited> awaited = new LinkedHashMap<>();
  private boolean sendsCopies = true;

  CopyFilter(List<String> filters) {
    this.filters = filters;
  }

  boolean isCopy(String topic, Buffer payload) {
    long copies =
        sendsCopies && filters.size() > 1
            ? filters.stream().filter(filter -> Wildcards.MQTT.matches(filter, topic)).count() - 1
            : 0;
    if (copies < 1) {
      return false;
    }
    long now = System.nanoTime();
    if (!awaited.isEmpty()
        && (now - awaited.values().iterator().next().since() > PATIENCE_NANOS
            || awaited.size() > MOST_AWAITED)) {
      sendsCopies = false;
      return false;
    }
    Message message = new Message(topic, payload.length(), Arrays.hashCode(payload.getBytes()));
    Awaited known = awaited.remove(message);
    long left = known == null ? copies : known.copies() - 1;
    if (left > 0) {
      awaited.put(message, new Awaited(left, now));
    }
    return known != null;
  }
}
