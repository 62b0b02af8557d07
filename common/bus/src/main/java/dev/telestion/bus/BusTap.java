package dev.telestion.bus;

import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryContext;
import io.vertx.core.eventbus.EventBus;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sees the messages to an address without being a consumer, so it takes no {@code send} away from
 * one and slows no source down.
 */
public final class BusTap implements AutoCloseable {
  private final EventBus bus;
  private final AddressDispatcher dispatcher;
  private final Consumer<@Nullable Object> observer;
  private final Handler<DeliveryContext<Object>> interceptor = this::intercept;

  private BusTap(Vertx vertx, String address, Consumer<@Nullable Object> observer) {
    this.bus = vertx.eventBus();
    this.dispatcher = AddressDispatchers.of(vertx).get(address);
    this.observer = observer;
  }

  /** The observer gets each body on its sender's thread, and must neither block nor change it. */
  public static BusTap open(Vertx vertx, String address, Consumer<@Nullable Object> observer) {
    BusTap tap = new BusTap(vertx, address, observer);
    tap.dispatcher.observers.add(observer);
    tap.bus.addOutboundInterceptor(tap.interceptor);
    return tap;
  }

  private void intercept(DeliveryContext<Object> delivery) {
    try {
      if (dispatcher.address().equals(delivery.message().address())
          && !dispatcher.deliveredDirectly(delivery.message())) {
        observer.accept(delivery.body());
      }
    } finally {
      delivery.next();
    }
  }

  @Override
  public void close() {
    bus.removeOutboundInterceptor(interceptor);
    dispatcher.observers.remove(observer);
  }
}
