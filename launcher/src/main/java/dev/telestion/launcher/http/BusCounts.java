package dev.telestion.launcher.http;

import dev.telestion.launcher.log.Redactor;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.spi.metrics.EventBusMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * Counts the event bus's messages under a bounded set of labels. Vert.x's own Micrometer module
 * knows no such bound, and would load Micrometer before the first service starts.
 */
final class BusCounts implements VertxMetrics, EventBusMetrics<Traffic> {
  static final int MAX_ADDRESSES = 100;
  static final String REPLIES = "(replies)";
  static final String OTHER = "(other)";

  private static final int MAX_ADDRESS_LENGTH = 200;
  private static final String REPLY_PREFIX = "__vertx.reply.";

  private final Redactor redactor;
  private final Map<String, Traffic> byAddress = new ConcurrentHashMap<>();
  private final Map<String, Traffic> byLabel = new ConcurrentSkipListMap<>();

  BusCounts(Redactor redactor) {
    this.redactor = redactor;
  }

  @Override
  public EventBusMetrics<?> createEventBusMetrics() {
    return this;
  }

  /** In the order of their labels. It only ever grows. */
  Collection<Traffic> all() {
    return byLabel.values();
  }

  @Override
  public Traffic handlerRegistered(String address, @Nullable String repliedAddress) {
    Traffic traffic = of(address);
    traffic.consumers.increment();
    return traffic;
  }

  @Override
  public void handlerUnregistered(@Nullable Traffic traffic) {
    if (traffic != null) {
      traffic.consumers.decrement();
    }
  }

  @Override
  public void discardMessage(@Nullable Traffic traffic, boolean local, Message<?> message) {
    of(message.address()).discarded.increment();
  }

  /** Comes once for each message that reaches this node, be it from here or from the cluster. */
  @Override
  public void messageReceived(String address, boolean publish, boolean local, int handlers) {
    Traffic traffic = of(address);
    traffic.messages.increment();
    if (handlers == 0) {
      traffic.unheard.increment();
    }
  }

  @Override
  public void replyFailure(String address, ReplyFailure failure) {
    of(address).failedRequests.increment();
  }

  private Traffic of(String address) {
    Traffic known = byAddress.get(address);
    if (known != null) {
      return known;
    } else if (address.startsWith(REPLY_PREFIX)) {
      return labelled(REPLIES);
    }
    return hasRoomFor(address) ? track(address) : labelled(OTHER);
  }

  private synchronized Traffic track(String address) {
    return hasRoomFor(address)
        ? byAddress.computeIfAbsent(address, key -> labelled(redactor.redact(address)))
        : labelled(OTHER);
  }

  private boolean hasRoomFor(String address) {
    return byAddress.size() < MAX_ADDRESSES && address.length() <= MAX_ADDRESS_LENGTH;
  }

  private Traffic labelled(String label) {
    return byLabel.computeIfAbsent(label, Traffic::new);
  }
}
