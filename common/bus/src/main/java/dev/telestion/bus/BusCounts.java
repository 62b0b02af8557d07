package dev.telestion.bus;

import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyFailure;
import io.vertx.core.spi.metrics.EventBusMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Counts the event bus's messages under a bounded set of labels. Vert.x's own Micrometer module
 * knows no such bound, and would load Micrometer before the first service starts.
 */
public final class BusCounts implements VertxMetrics, EventBusMetrics<Traffic> {
  private static final int MAX_ADDRESSES = 100;
  static final String REPLIES = "(replies)";
  static final String OTHER = "(other)";

  private static final int MAX_ADDRESS_LENGTH = 200;
  private static final String REPLY_PREFIX = "__vertx.reply.";

  /** A listener may be slower to start than its source. */
  private static final long UNHEARD_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final int UNHEARD_MESSAGES = 3;

  private final UnaryOperator<String> masking;
  private final Traffic replies = new Traffic(REPLIES);
  private volatile Runnable onMessage = () -> {};
  private final AtomicReference<@Nullable Runnable> onNextMessage = new AtomicReference<>();
  private volatile Consumer<Traffic> onUnheard = traffic -> {};
  private final Map<String, Traffic> byAddress = new ConcurrentHashMap<>();
  private final Map<String, Traffic> byLabel = new ConcurrentSkipListMap<>();

  /** The function takes the secrets out of an address. */
  public BusCounts(UnaryOperator<String> masking) {
    this.masking = masking;
  }

  /**
   * Both actions run on a sender's thread, and must be quick.
   *
   * @param unheard is told once of an address to which a source keeps publishing in vain
   */
  public void follow(Runnable message, Consumer<Traffic> unheard) {
    onMessage = message;
    onUnheard = unheard;
  }

  /** Runs the task once, on the thread of the next message. It replaces an earlier task. */
  public void onNextMessage(Runnable task) {
    onNextMessage.set(task);
  }

  /** How many messages have come to the address. From now on it is counted, whatever the bound. */
  public long messagesTo(String address) {
    return byAddress
        .computeIfAbsent(address, key -> labelled(masking.apply(address)))
        .messages
        .sum();
  }

  @Override
  public EventBusMetrics<?> createEventBusMetrics() {
    return this;
  }

  /** In the order of their labels. It only ever grows. */
  public Collection<Traffic> all() {
    if (replies.messages.sum() > 0) {
      byLabel.putIfAbsent(REPLIES, replies);
    }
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
    if (!traffic.equals(replies)) {
      traffic.lastMillis = System.currentTimeMillis();
      onMessage.run();
    }
    Runnable waiting = onNextMessage.get();
    if (waiting != null && onNextMessage.compareAndSet(waiting, null)) {
      waiting.run();
    }
  }

  /** An outlet or a program has published to the address, and nobody has heard it. */
  void publishedInVain(String address) {
    Traffic traffic = byAddress.get(address);
    if (traffic == null || traffic.remarkedOn) {
      return;
    }
    long now = System.nanoTime();
    synchronized (traffic) {
      // The counts differ if a message in between has been heard.
      long heard = traffic.messages.sum() - traffic.unheard.sum();
      if (traffic.unheardInARow == 0 || heard != traffic.heardBefore) {
        traffic.heardBefore = heard;
        traffic.unheardInARow = 0;
        traffic.unheardSince = now;
      }
      if (++traffic.unheardInARow >= UNHEARD_MESSAGES
          && now - traffic.unheardSince > UNHEARD_NANOS
          && !traffic.remarkedOn) {
        traffic.remarkedOn = true;
        onUnheard.accept(traffic);
      }
    }
  }

  @Override
  public void replyFailure(String address, ReplyFailure failure) {
    of(address).failedRequests.increment();
  }

  private Traffic of(String address) {
    if (address.startsWith(REPLY_PREFIX)) {
      return replies;
    }
    Traffic known = byAddress.get(address);
    if (known != null) {
      return known;
    }
    return hasRoomFor(address) ? track(address) : labelled(OTHER);
  }

  private synchronized Traffic track(String address) {
    return hasRoomFor(address)
        ? byAddress.computeIfAbsent(address, key -> labelled(masking.apply(address)))
        : labelled(OTHER);
  }

  private boolean hasRoomFor(String address) {
    return byAddress.size() < MAX_ADDRESSES && address.length() <= MAX_ADDRESS_LENGTH;
  }

  private Traffic labelled(String label) {
    return byLabel.computeIfAbsent(label, Traffic::new);
  }
}
