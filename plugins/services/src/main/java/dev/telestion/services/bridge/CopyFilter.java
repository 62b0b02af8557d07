package dev.telestion.services.bridge;

import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Recognises the further copies of a message whose topic matches several filters. A broker may send
 * one for each filter, or only one (MQTT 3.1.1, 3.3.5). Once a message has come without its copies,
 * the broker is known to be of the second kind, and equal messages are no longer taken for copies.
 *
 * <p>No clock can tell that a copy will not come, since the line may be slow. So the connection
 * asks the broker something, whose answer comes after all that the broker has sent before.
 */
final class CopyFilter {
  private static final int MOST_AWAITED = 4096;

  /** A busy broker may hold a copy back behind its answer, but not behind this many. */
  private static final int MOST_QUESTIONS = 10;

  private record Message(String topic, int length, int hash) {}

  private record Awaited(long copies, long questionsBefore) {}

  private final List<String> filters;
  private final Map<Message, Awaited> awaited = new LinkedHashMap<>();
  private boolean sendsCopies = true;
  private long questions;
  private boolean heardSinceQuestion;

  CopyFilter(List<String> filters) {
    this.filters = filters;
  }

  boolean isCopy(String topic, Buffer payload) {
    heardSinceQuestion = true;
    long copies =
        sendsCopies && filters.size() > 1
            ? filters.stream().filter(filter -> Wildcards.MQTT.matches(filter, topic)).count() - 1
            : 0;
    if (copies < 1) {
      return false;
    }
    Message message = new Message(topic, payload.length(), Arrays.hashCode(payload.getBytes()));
    Awaited known = awaited.remove(message);
    long left = known == null ? copies : known.copies() - 1;
    if (left > 0) {
      awaited.put(message, new Awaited(left, questions));
    }
    if (awaited.size() > MOST_AWAITED) {
      expectNoCopies();
    }
    return known != null;
  }

  /** That of a message whose copy has yet to come. It is never one of the filters. */
  Optional<String> awaitedTopic() {
    return awaited.keySet().stream().findFirst().map(Message::topic);
  }

  void asked() {
    questions++;
    heardSinceQuestion = false;
  }

  void answered() {
    long waited =
        awaited.isEmpty() ? 0 : questions - awaited.values().iterator().next().questionsBefore();
    if (waited >= (heardSinceQuestion ? MOST_QUESTIONS : 1)) {
      expectNoCopies();
    }
  }

  /** A copy that was under way when the connection ended says nothing about the broker. */
  void forgetAwaited() {
    awaited.clear();
  }

  private void expectNoCopies() {
    sendsCopies = false;
    awaited.clear();
  }
}
