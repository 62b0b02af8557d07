package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Frame;
import dev.telestion.api.Inlet;
import dev.telestion.api.NatsMessage;
import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithNats;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Event-bus addresses to NATS subjects and back.
 *
 * <p>Against loops, a bridge that subscribes to anything signs what it publishes in a header, which
 * other bridges pass on, and ignores what comes back with its signature.
 */
public final class NatsBridge extends TelestionVerticle<NatsBridge.Config>
    implements WithFlow, WithNats {
  private static final String VIA = "Telestion-Via";
  private static final String FROM = "Telestion-Subject";

  record Config(
      Map<String, String> publish, Map<String, String> subscribe, @Nullable String queueGroup) {
    Config() {
      this(Map.of(), Map.of(), null);
    }
  }

  private final String signature = UUID.randomUUID().toString();

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    Wildcards.NATS.check(config.publish(), config.subscribe());
    if (!hasNats()) {
      logger.warn("Nothing is bridged, because the launcher runs without NATS");
      started.complete();
      return;
    }
    config.subscribe().forEach(this::bringIn);
    if (!config.publish().isEmpty()) {
      new Uplink();
    }
    // Subscriptions hold from here on; if the server is away, from its return.
    natsFlush().onComplete(flushed -> started.complete());
  }

  private void bringIn(String filter, String address) {
    Outlet outlet = outlet(address);
    Handler<NatsMessage> handler =
        message -> {
          String via = Objects.requireNonNullElse(message.header(VIA), "");
          if (!via.contains(signature)) {
            outlet.publish(message.body(), Map.of(FROM, message.subject(), VIA, via));
          }
        };
    String group = queueGroupFor(filter, address);
    if (group.isEmpty()) {
      natsSubscribe(filter, handler);
    } else {
      natsSubscribe(filter, group, handler);
    }
  }

  private String queueGroupFor(String filter, String address) {
    Config config = getConfig();
    if (config.queueGroup() != null) {
      return config.queueGroup();
    }
    // In a group, a bridge could be dealt its own message, and no other would then get it.
    boolean twoWay =
        config.publish().values().stream().anyMatch(own -> Wildcards.NATS.matches(filter, own));
    return twoWay ? "" : natsQueueGroup() + "." + address.replaceAll("[^!-~]|[*>]", "_");
  }

  /** All addresses share one inlet, so that their messages keep their order. */
  private final class Uplink {
    private final Set<String> subscribed = new HashSet<>();
    private final Inlet inlet;

    Uplink() {
      Config config = getConfig();
      for (String subject : config.publish().values()) {
        if (config.subscribe().keySet().stream()
            .anyMatch(f -> Wildcards.NATS.matches(f, subject))) {
          subscribed.add(subject);
        }
      }
      inlet = inlet(config.publish().keySet(), this::forward);
    }

    private void forward(Frame frame) {
      String subject = requireNonNull(getConfig().publish().get(frame.address()));
      String from = frame.header(FROM);
      if (from != null && (from.equals(subject) || subscribed.contains(subject))) {
        return;
      }
      if (from == null && getConfig().subscribe().isEmpty()) {
        natsPublish(subject, frame.bytes());
      } else {
        String via = Objects.requireNonNullElse(frame.header(VIA), "") + " " + signature;
        natsPublish(subject, frame.bytes(), Map.of(VIA, via.strip()));
      }
      if (natsIsFull()) {
        inlet.pause();
        natsWhenReady(inlet::resume);
      }
    }
  }
}
