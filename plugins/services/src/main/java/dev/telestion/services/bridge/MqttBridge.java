package dev.telestion.services.bridge;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.Frame;
import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Unattended;
import dev.telestion.services.io.Outage;
import dev.telestion.services.io.ServerUrl;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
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

  private final Map<String, Outlet> outlets = new HashMap<>();
  private @Nullable Session session;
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
    Session opening = new Session(settings, started);
    session = opening;
    opening.uplink.throttle(
        inlet(settings.publish().keySet(), frame -> sendOut(frame, opening.uplink)));
    interval(settings.timeout().dividedBy(3), id -> opening.keepAlive());
    closeAtStop(opening::abandon);
    // The bridge starts without its broker, but not with settings that can never work.
    timeout(START_MILLIS, id -> started.tryComplete());
    opening.connect();
  }

  @Override
  public void onStop(Promise<Void> stopped) {
    stopping = true;
    timeout(STOP_MILLIS, id -> stopped.tryComplete());
    Session ending = requireNonNull(session);
    ending
        .uplink
        .drain()
        .compose(v -> ending.disconnect())
        .onComplete(closed -> stopped.tryComplete());
  }

  /** What the bridge and the broker know of each other, and the connections that carry it. */
  private final class Session {
    final MqttUplink uplink;
    private final MqttDownlink downlink;
    private final MqttSettings settings;
    private final NetClient client;
    private final Outage outage;
    private final Promise<Void> started;
    private @Nullable MqttConnection connection;

    Session(MqttSettings settings, Promise<Void> started) {
      EchoFilter echoes = new EchoFilter();
      this.settings = settings;
      this.started = started;
      this.uplink = new MqttUplink(MqttBridge.this, settings, echoes);
      this.downlink =
          new MqttDownlink(echoes, new CopyFilter(settings.filters()), MqttBridge.this::bringIn);
      this.client = vertx.createNetClient(settings.clientOptions());
      this.outage = new Outage(MqttBridge.this, settings.toString());
    }

    void connect() {
      ServerUrl server = settings.broker();
      client
          .connect(server.port(), server.host())
          .map(
              socket ->
                  connection =
                      new MqttConnection(MqttBridge.this, settings, socket, uplink, downlink))
          .compose(open -> open.opened().map(open))
          .onSuccess(open -> outage.ended())
          .onFailure(
              cause ->
                  misconfiguration(cause)
                      // Nobody is there to mend it, and the fault may be the broker's, and pass.
                      .filter(problem -> !Unattended.isDeclared())
                      .ifPresent(problem -> stopping |= started.tryFail(problem)))
          .andThen(attempt -> started.tryComplete())
          .compose(MqttConnection::ended)
          .otherwise(
              cause ->
                  misconfiguration(cause)
                      .map(problem -> problem.toString().replaceFirst("\\.$", ""))
                      .orElse(Failures.reason(cause)))
          .onSuccess(this::reconnect);
    }

    void keepAlive() {
      if (connection != null) {
        connection.keepAlive();
      }
    }

    private void reconnect(String reason) {
      connection = null;
      uplink.disconnected();
      if (!stopping) {
        timeout(outage.failed(reason), id -> connect());
      }
    }

    Future<Void> disconnect() {
      return connection == null ? Future.succeededFuture() : connection.close();
    }

    Future<?> abandon() {
      stopping = true;
      uplink.abandon();
      return Future.succeededFuture(disconnect());
    }
  }

  private Optional<ServiceFailure> misconfiguration(Throwable failure) {
    if (failure instanceof MqttConnection.Refusal refusal) {
      return Optional.of(
          new ServiceFailure(
              "%s rejected the login (%s). Check username, password and clientId."
                  .formatted(getConfig(), refusal.getMessage())));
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

  private void sendOut(Frame frame, MqttUplink uplink) {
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
