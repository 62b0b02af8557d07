package dev.telestion.bus.wire;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.DropCounter;
import dev.telestion.bus.Receipts;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.Message;
import io.vertx.core.spi.metrics.EventBusMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells the launcher of the plain consumers in a member's own JVM, and of the messages that they
 * have handled. Vert.x tells only its metrics when a consumer comes or goes, so this stands in for
 * those.
 *
 * <p>The addresses of one verticle, and of its other instances, share a lane. So its messages keep
 * their order across addresses, and a slow verticle does not hold up the others in its process.
 */
public final class ConsumerLanes
    implements VertxMetrics, EventBusMetrics<ConsumerLanes.Registration> {
  /** In a flood, a receipt follows this many messages, so that the launcher can send more. */
  private static final int MESSAGES_PER_RECEIPT = 256;

  record Registration(String address, Context context) {}

  private static final class Group {
    final int lane;
    final Map<String, Integer> consumers = new HashMap<>();
    final Map<Context, Integer> contexts = new HashMap<>();

    Group(int lane) {
      this.lane = lane;
    }
  }

  private final ThreadLocal<Boolean> unannounced = ThreadLocal.withInitial(() -> false);

  private volatile Consumer<String> beforeConsumer = address -> {};
  private volatile Runnable onDelivery = () -> {};
  private volatile DropCounter discards = (count, reason) -> {};

  // Guarded by this.
  private int lastLane;
  private final Map<Integer, Group> byLane = new HashMap<>();
  private final Map<String, Group> byAddress = new HashMap<>();
  private final Map<String, Group> byDeployment = new HashMap<>();

  // For the thread that reads the wire: how many messages of each lane no receipt has followed.
  private final Map<Integer, Integer> unreceipted = new HashMap<>();

  @SuppressWarnings("NullAway.Init") // Vert.x needs its metrics before it exists.
  private Vertx vertx;

  @SuppressWarnings("NullAway.Init")
  private Wire wire;

  void join(Vertx started, Wire toLauncher) {
    this.vertx = started;
    this.wire = toLauncher;
  }

  /** For the messages that Vert.x throws away, as it does for a consumer that pauses too long. */
  public void countDiscardsIn(DropCounter counter) {
    discards = counter;
  }

  @Override
  public void discardMessage(@Nullable Registration consumer, boolean local, Message<?> message) {
    if (consumer != null) {
      discards.dropped(1, "a consumer of " + consumer.address() + " was paused or gone");
    }
  }

  /** The consumers that the action registers get their messages in another way. */
  void unannounced(Runnable action) {
    unannounced.set(true);
    try {
      action.run();
    } finally {
      unannounced.remove();
    }
  }

  /** A message of the lane has been handed to the event bus. */
  void delivered(int lane) {
    if (unreceipted.merge(lane, 1, Integer::sum) >= MESSAGES_PER_RECEIPT) {
      askForReceipts();
    }
  }

  void askForReceipts() {
    unreceipted.forEach(
        (lane, count) ->
            Receipts.after(queuesOf(lane), () -> wire.send(new WireMessage.Handled(lane, count))));
    unreceipted.clear();
  }

  private synchronized List<Executor> queuesOf(int lane) {
    Group group = byLane.get(lane);
    return group == null
        ? List.of()
        : group.contexts.keySet().stream()
            .<Executor>map(context -> task -> context.runOnContext(unused -> task.run()))
            .toList();
  }

  @Override
  public EventBusMetrics<?> createEventBusMetrics() {
    return this;
  }

  /** The form that Vert.x 5 calls, with the return type that its interface has at run time. */
  public @Nullable Object handlerRegistered(String address) {
    return handlerRegistered(address, address.startsWith(MemberPort.REPLY_PREFIX) ? address : null);
  }

  /** The action runs on a consumer's thread, before it gets a message. */
  public void onDelivery(Runnable action) {
    onDelivery = action;
  }

  @Override
  public void messageDelivered(@Nullable Registration consumer, boolean local) {
    onDelivery.run();
  }

  void beforeConsumer(Consumer<String> action) {
    beforeConsumer = action;
  }

  synchronized boolean hasConsumer(String address) {
    return byAddress.containsKey(address);
  }

  @Override
  public synchronized @Nullable Registration handlerRegistered(
      String address, @Nullable String repliedAddress) {
    if (repliedAddress != null || unannounced.get()) {
      return null;
    }
    beforeConsumer.accept(address);
    Context context = vertx.getOrCreateContext();
    String deployment = String.valueOf(context.deploymentID());
    Group own = byDeployment.get(deployment);
    Group group =
        byAddress.computeIfAbsent(address, key -> own != null ? own : new Group(++lastLane));
    byLane.put(group.lane, group);
    byDeployment.putIfAbsent(deployment, group);
    Registration consumer = new Registration(address, context);
    count(group, consumer, 1);
    return consumer;
  }

  @Override
  public synchronized void handlerUnregistered(@Nullable Registration consumer) {
    if (consumer != null) {
      count(requireNonNull(byAddress.get(consumer.address())), consumer, -1);
    }
  }

  private void count(Group group, Registration consumer, int change) {
    BiFunction<Integer, Integer, @Nullable Integer> sumOrNone =
        (before, more) -> before + more == 0 ? null : before + more;
    group.contexts.merge(consumer.context(), change, sumOrNone);
    Integer consumers = group.consumers.merge(consumer.address(), change, sumOrNone);
    if (consumers == null) {
      byAddress.remove(consumer.address());
    }
    if (group.consumers.isEmpty()) {
      byLane.remove(group.lane);
      byDeployment.values().removeIf(group::equals);
    }
    wire.send(
        new WireMessage.Listen(group.lane, consumer.address(), consumers == null ? 0 : consumers));
  }
}
