package dev.telestion.api;

import dev.telestion.api.internal.NatsHost;
import dev.telestion.api.internal.SubjectPublisher;
import dev.telestion.api.internal.SubjectSubscriber;
import dev.telestion.api.internal.VerticleNats;
import dev.telestion.api.internal.VerticleScope;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Verticle;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;

/**
 * NATS, over the launcher's connection. No call blocks, and handlers run on the verticle's context.
 *
 * <p>A body is bytes ({@code Buffer}, {@code byte[]}), a string, or JSON such as a {@link
 * JsonMessage}. Messages leave in order, and wait while the server is away. Past 16 MiB in either
 * direction they are dropped, counted and logged. All but {@link #hasNats()} throws {@code
 * IllegalStateException} if the launcher runs without NATS.
 */
public interface WithNats extends Verticle {
  /** False under {@code --no-nats}, and under {@code --dev} if no server was found. */
  default boolean hasNats() {
    return VerticleScope.of(this).host() instanceof NatsHost host && host.nats() != null;
  }

  default void natsPublish(String subject, @Nullable Object body) {
    natsPublish(subject, body, Map.of());
  }

  default void natsPublish(String subject, @Nullable Object body, Map<String, String> headers) {
    VerticleNats.of(this).outbox().publish(subject, body, headers);
  }

  /** Whether about 1 MiB is waiting to leave, so that the source should pause. */
  default boolean natsIsFull() {
    return VerticleNats.of(this).outbox().isFull();
  }

  /** Runs the action once, on the verticle's context, as soon as there is room. */
  default void natsWhenReady(Runnable action) {
    VerticleNats.of(this).outbox().whenReady(action);
  }

  /** Completes once the server has all earlier messages and subscriptions; fails after 5 s. */
  default Future<Void> natsFlush() {
    return VerticleNats.of(this).flush();
  }

  /** Gives the first reply. Fails after 5 s, or at once if nobody subscribes to the subject. */
  default Future<NatsMessage> natsRequest(String subject, @Nullable Object body) {
    return natsRequest(subject, body, Duration.ofSeconds(5));
  }

  default Future<NatsMessage> natsRequest(String subject, @Nullable Object body, Duration timeout) {
    VerticleNats nats = VerticleNats.of(this);
    return nats.request(subject, body, timeout).map(reply -> new NatsMessage(reply, nats.outbox()));
  }

  /** Handles every message of the subject, which may have wildcards. */
  default Inlet natsSubscribe(String subject, Handler<NatsMessage> handler) {
    return subscribe(subject, null, handler);
  }

  /** Handles a share of the subject: each message goes to one subscriber of the group. */
  default Inlet natsSubscribe(String subject, String queueGroup, Handler<NatsMessage> handler) {
    return subscribe(subject, queueGroup, handler);
  }

  /**
   * The queue group of this service's replicas: the launcher's {@code SERVICE_NAME}, and in a stack
   * a dot and the member's name.
   */
  default String natsQueueGroup() {
    return VerticleNats.of(this).replicaGroup();
  }

  /** The subject as a stream. Each subscriber gets what it asks for, and completes at the stop. */
  default Publisher<NatsMessage> natsPublisher(String subject) {
    return new SubjectPublisher<>(
        VerticleNats.of(this).scope(), handler -> natsSubscribe(subject, handler));
  }

  default Publisher<NatsMessage> natsPublisher(String subject, String queueGroup) {
    return new SubjectPublisher<>(
        VerticleNats.of(this).scope(), handler -> natsSubscribe(subject, queueGroup, handler));
  }

  /** Publishes a stream's items, asking for no more than the connection can take. */
  default <T> Subscriber<T> natsSubscriber(String subject) {
    return new SubjectSubscriber<>(VerticleNats.of(this), subject);
  }

  private Inlet subscribe(
      String subject, @Nullable String queueGroup, Handler<NatsMessage> handler) {
    VerticleNats nats = VerticleNats.of(this);
    return nats.subscribe(
        subject, queueGroup, message -> handler.handle(new NatsMessage(message, nats.outbox())));
  }
}
