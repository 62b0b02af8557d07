package dev.telestion.api.internal;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Inlet;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.ext.reactivestreams.ReactiveWriteStream;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** A subject as a Reactive Streams publisher, with one NATS subscription for each subscriber. */
public record SubjectPublisher<T>(VerticleScope scope, Function<Handler<T>, Inlet> subscriptions)
    implements Publisher<T> {

  @Override
  public void subscribe(Subscriber<? super T> subscriber) {
    Relay<T> relay = scope.asOwner(() -> new Relay<>(this, requireNonNull(subscriber)));
    scope.run(relay::begin);
  }

  /**
   * Sits between Vert.x's stream and the subscriber, because that stream does not report a
   * cancellation.
   */
  private static final class Relay<T> implements Subscriber<T>, Subscription {
    private final VerticleScope scope;
    private final Subscriber<? super T> subscriber;
    private final ReactiveWriteStream<T> stream;
    private final Inlet inlet;
    private final Supplier<Future<?>> closer = this::closeStream;
    private @Nullable Subscription demand;
    private long requested;
    private volatile boolean ended;

    Relay(SubjectPublisher<T> source, Subscriber<? super T> subscriber) {
      this.scope = source.scope();
      this.subscriber = subscriber;
      this.stream = ReactiveWriteStream.writeStream(scope.context().owner());
      stream.setWriteQueueMaxSize(1);
      this.inlet = source.subscriptions().apply(this::write);
    }

    void begin() {
      stream.drainHandler(v -> resume());
      stream.subscribe(this);
      scope.atClose(closer);
      if (ended) {
        scope.forget(closer);
      }
    }

    private Future<?> closeStream() {
      return Future.succeededFuture(stream.close());
    }

    private void write(T message) {
      if (!ended) {
        stream.write(message);
        if (stream.writeQueueFull()) {
          inlet.pause();
        }
      }
    }

    private void resume() {
      if (!scope.isClosed() && !stream.writeQueueFull()) {
        inlet.resume();
      }
    }

    @Override
    public void onSubscribe(Subscription subscription) {
      demand = subscription;
      subscriber.onSubscribe(this);
    }

    @Override
    public void onNext(T message) {
      if (!ended) {
        subscriber.onNext(message);
      }
    }

    @Override
    public void onError(Throwable cause) {
      if (!ended) {
        cancel();
        subscriber.onError(cause);
      }
    }

    @Override
    public void onComplete() {
      if (!ended) {
        ended = true;
        subscriber.onComplete();
      }
    }

    @Override
    public void request(long count) {
      scope.run(
          () -> {
            // Demand past Long.MAX_VALUE means "all", where Vert.x's stream would fail.
            long more = Math.min(count, Long.MAX_VALUE - requested);
            if (demand != null && !ended && (more > 0 || count <= 0)) {
              requested += Math.max(0, more);
              demand.request(more);
            }
          });
    }

    @Override
    public void cancel() {
      ended = true;
      inlet.resume();
      inlet.close();
      scope.forget(closer);
    }
  }
}
