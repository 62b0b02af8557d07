package dev.telestion.api.internal;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.ext.reactivestreams.ReactiveReadStream;
import java.util.Map;
import java.util.function.Supplier;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** A Reactive Streams subscriber that publishes to a subject. */
public final class SubjectSubscriber<T> implements Subscriber<T> {
  private final VerticleScope scope;
  private final ReactiveReadStream<T> stream = ReactiveReadStream.readStream(16);

  private volatile Supplier<Future<?>> canceller = Future::succeededFuture;

  public SubjectSubscriber(VerticleNats port, String subject) {
    NatsOutbox.requireName(subject);
    this.scope = port.scope();
    NatsOutbox outbox = port.outbox();
    stream.exceptionHandler(cause -> scope.error("The stream to " + subject + " failed: " + cause));
    stream.handler(
        item -> {
          outbox.publish(subject, item, Map.of());
          if (outbox.isFull()) {
            stream.pause();
            outbox.whenReady(stream::resume);
          }
        });
  }

  // Each signal takes a turn on the context. A source that emits from within request() would
  // otherwise recurse without end, and never let the event loop go.

  @Override
  public void onSubscribe(Subscription subscription) {
    requireNonNull(subscription);
    canceller =
        () -> {
          subscription.cancel();
          return Future.succeededFuture();
        };
    scope.atClose(canceller);
    scope.run(() -> stream.onSubscribe(subscription));
  }

  @Override
  public void onNext(T item) {
    requireNonNull(item);
    scope.run(() -> stream.onNext(item));
  }

  @Override
  public void onError(Throwable cause) {
    requireNonNull(cause);
    scope.forget(canceller);
    scope.run(() -> stream.onError(cause));
  }

  @Override
  public void onComplete() {
    scope.forget(canceller);
    scope.run(stream::onComplete);
  }
}
