package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Frame;
import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.Outage;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.mqtt.MqttConnectionException;
import java.security.cert.CertificateException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Event-bus addresses to MQTT topics and back, across any number of reconnections. */
public final class MqttBridge extends TelestionVerticle<MqttSettings>
    implements WithFlow, WithTiming {
  static final String TOO_LARGE = "larger than maxMessageSize; raise it to pass such messages";

  private static final String BROKER = "Telestion-Broker";
  private static final String TOPIC = "Telestion-Topic";
  private static final int START_MILLIS = 5000;
  private static final int STOP_MILLIS = 2000;

  private final MqttUplink uplink = new MqttUplink(this);
  private final Map<String, Outlet> outlets = new HashMap<>();
  private @Nullable MqttSession session;
  private String broker = "";
  private int largestPayload;
  private boolean stopping;

  public MqttBridge() {
    setDefaultConfig(MqttSettings.defaults());
  }

  @Override
  public void onStart(Promise<Void> started) {
    MqttSettings settings = getConfig();
    Wildcards.MQTT.check(settings.publish(), settings.subscribe());
    broker = settings.broker().toString();
    largestPayload = settings.largestPayload();
    uplink.throttle(inlet(settings.publish().keySet(), this::sendOut));
    interval(
        settings.timeout().dividedBy(3),
        id -> Optional.ofNullable(session).ifPresent(MqttSession::ping));
    closeAtStop(this::abandon);
    // The bridge starts without its broker, but not with settings that can never work.
    timeout(START_MILLIS, id -> started.tryComplete());
    connect(new Outage(this, settings.toString()), started);
  }

  @Override
  public void onStop(Promise<Void> stopped) {
    stopping = true;
    timeout(STOP_MILLIS, id -> stopped.tryComplete());
    uplink
        .drain()
        .compose(v -> session == null ? Future.succeededFuture() : session.close())
        .onComplete(closed -> stopped.tryComplete());
  }

  private Future<?> abandon() {
    stopping = true;
    uplink.abandon();
    Optional.ofNullable(session).ifPresent(MqttSession::close);
    return Future.succeededFuture();
  }

  private void connect(Outage outage, Promise<Void> started) {
    MqttSession attempt = new MqttSession(this, getConfig(), this::bringIn);
    session = attempt;
    attempt
        .open()
        .onSuccess(
            opened -> {
              outage.ended();
              uplink.connected(attempt);
            })
        .onFailure(
            cause ->
                misconfiguration(cause).ifPresent(problem -> stopping |= started.tryFail(problem)))
        .onComplete(
            opened -> {
              started.tryComplete();
              attempt.ended().onSuccess(reason -> reconnect(outage, reason, started));
            });
  }

  private void reconnect(Outage outage, String reason, Promise<Void> started) {
    uplink.disconnected();
    if (!stopping) {
      timeout(outage.failed(reason), id -> connect(outage, started));
    }
  }

  private Optional<ServiceFailure> misconfiguration(Throwable failure) {
    if (failure instanceof MqttConnectionException refusal
        && refusal.code() != MqttConnectReturnCode.CONNECTION_REFUSED_SERVER_UNAVAILABLE) {
      return Optional.of(
          new ServiceFailure(
              "%s rejected the login (%s). Check username, password and clientId."
                  .formatted(getConfig(), refusal.code())));
    }
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .filter(CertificateException.class::isInstance)
        .findFirst()
        .map(
            cause ->
                new ServiceFailure(
                    "The TLS certificate of %s is not trusted: %s. Check url and caCert."
                        .formatted(getConfig(), cause.getMessage())));
  }

  private void sendOut(Frame frame) {
    String topic = requireNonNull(getConfig().publish().get(frame.address()));
    boolean echo =
        broker.equals(frame.header(BROKER))
            && (topic.equals(frame.header(TOPIC)) || getConfig().subscribesTo(topic));
    if (frame.length() > largestPayload) {
      reportDrops(1, TOO_LARGE);
    } else if (!echo) {
      uplink.send(topic, frame.bytes());
    }
  }

  /** Never pauses: the broker would then drop without a count, and hold back acknowledgements. */
  private void bringIn(String topic, Buffer payload) {
    if (payload.length() > largestPayload) {
      reportDrops(1, TOO_LARGE);
      return;
    }
    for (String address : getConfig().addressesFor(topic)) {
      outlets
          .computeIfAbsent(address, this::outlet)
          .publish(payload, Map.of(BROKER, broker, TOPIC, topic));
    }
  }
}
