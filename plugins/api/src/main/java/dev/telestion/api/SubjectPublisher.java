package dev.telestion.api;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.ext.reactivestreams.ReactiveWriteStream;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** A subject as a Reactive Streams publisher, with one NATS subscription for each subscriber. */
record SubjectPublisher(NatsPort port, String subject, @Nullable String queueGroup)
    implements Publisher<NatsMessage> {

  @Override
  public void subscribe(Subscriber<? super NatsMessage> subscriber) {
    Scope scope = port.scope();
    Relay relay = scope.asOwner(() -> new Relay(this, requireNonNull(subscriber)));
    scope.run(relay::begin);
  }

  /** Stands between the two, because Vert.x's stream tells nobody of a cancellation. */
  private static final class Relay implements Subscriber<NatsMessage>, Subscription {
    private final Scope scope;
    private final Subscriber<? super NatsMessage> subscriber;
    private final ReactiveWriteStream<NatsMessage> stream;
    private final Inlet inlet;
    private @Nullable Subscription demand;
    private long requested;
    private volatile boolean ended;

    Relay(SubjectPublisher source, Subscriber<? super NatsMessage> subscriber) {
      this.scope = source.port().scope();
      this.subscriber = subscriber;
      this.stream = ReactiveWriteStream.writeStream(scope.context().owner());
      stream.setWriteQueueMaxSize(1);
      this.inlet = source.port().subscribe(source.subject(), source.queueGroup(), this::write);
    }

    void begin() {
      stream.drainHandler(v -> resume());
      stream.subscribe(this);
      scope.atClose(() -> Future.succeededFuture(stream.close()));
    }

    private void write(NatsMessage message) {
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
    public void onNext(NatsMessage message) {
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
    }
  }
}
