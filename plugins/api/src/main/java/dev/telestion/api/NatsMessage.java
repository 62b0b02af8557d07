package dev.telestion.api;

import dev.telestion.api.internal.NatsOutbox;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message from NATS. {@code JsonMessage.on(Type.class, message.body(), …)} decodes it. */
public final class NatsMessage {
  private final io.nats.client.Message message;
  private final Buffer body;
  private final NatsOutbox outbox;

  NatsMessage(io.nats.client.Message message, NatsOutbox outbox) {
    this.message = message;
    this.body = Buffer.buffer(message.getData());
    this.outbox = outbox;
  }

  public String subject() {
    return message.getSubject();
  }

  public Buffer body() {
    return body;
  }

  public @Nullable String header(String name) {
    return message.hasHeaders() ? message.getHeaders().getFirst(name) : null;
  }

  /** Answers a request; does nothing if the sender expects no answer. */
  public void reply(@Nullable Object body) {
    if (message.getReplyTo() != null) {
      outbox.publish(message.getReplyTo(), body, Map.of());
    }
  }
}
