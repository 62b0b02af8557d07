package dev.telestion.launcher.nats;

import dev.telestion.api.internal.NatsTroubles;
import dev.telestion.config.Secrets;
import io.nats.client.AuthenticationException;
import io.nats.client.Connection;
import io.nats.client.ConnectionListener;
import java.io.IOException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says once that the connection is lost and once that it is back, not once for each attempt. */
final class ConnectionLog extends NatsTroubles implements ConnectionListener {
  private static final Logger LOG = LoggerFactory.getLogger(NatsLink.class);

  static final String NO_CERTIFICATE =
      "it demands a client certificate. Set NATS_CERT and NATS_KEY";

  private final String url;
  private volatile boolean lacksCertificate;
  private volatile String lastProblem = "no answer";
  private volatile boolean muted;
  private volatile boolean mayComplain;
  private volatile Consumer<IOException> onRejection = failure -> {};
  // The client calls its listeners from one thread.
  private boolean established;
  private boolean lost;
  private String lastServerError = "";

  ConnectionLog(String url) {
    this.url = url;
  }

  String lastProblem() {
    return lastProblem;
  }

  /** The client itself reports a rejected login only once its connection timeout has passed. */
  void onRejection(Consumer<IOException> action) {
    onRejection = action;
  }

  /**
   * Nobody waits for the first connection, so the log has to say what keeps it from coming about.
   */
  void joinsInBackground() {
    mayComplain = true;
    showOutage("Cannot reach NATS at " + url);
  }

  void lacksClientCertificate() {
    lacksCertificate = true;
    lastProblem = NO_CERTIFICATE;
    if (!url.contains(",")) {
      onRejection.accept(new SSLException(NO_CERTIFICATE));
    }
  }

  void mute() {
    muted = true;
  }

  @Override
  @SuppressWarnings("deprecation") // It is the interface's one abstract method.
  public void connectionEvent(Connection connection, Events event) {
    if (muted) {
      return;
    }
    lacksCertificate &= event != Events.CONNECTED && event != Events.RESUBSCRIBED;
    if (event == Events.CONNECTED || event == Events.RESUBSCRIBED || event == Events.DISCONNECTED) {
      showOutage(event == Events.DISCONNECTED ? "Cannot reach NATS at " + url : null);
    }
    if ((event == Events.CONNECTED || event == Events.RESUBSCRIBED) && !established) {
      established = true;
      lost = false;
      LOG.info("Connected to NATS at {}", url);
    } else if (event == Events.DISCONNECTED && established && !lost) {
      lost = true;
      LOG.warn("Lost NATS at {}; reconnecting", url);
    } else if (event == Events.RESUBSCRIBED) {
      lost = false;
      lastServerError = "";
      LOG.info("Reconnected to NATS at {}", url);
    }
  }

  @Override
  public void errorOccurred(Connection connection, String error) {
    lastProblem = error;
    if (error.equalsIgnoreCase("Authorization Violation")) {
      onRejection.accept(new AuthenticationException("rejected"));
    }
    if (tellWhomItConcerns(error)) {
      return;
    }
    if ((established || mayComplain) && !muted && !error.equals(lastServerError)) {
      lastServerError = error;
      LOG.warn("NATS at {} says: {}", url, error);
    }
  }

  @Override
  public void exceptionOccurred(Connection connection, Exception exception) {
    Throwable root = exception;
    boolean badCertificate = false;
    while (root.getCause() != null) {
      root = root.getCause();
      badCertificate |= root instanceof CertificateException;
    }
    if (lacksCertificate) {
      lastProblem = NO_CERTIFICATE;
    } else if (root instanceof TimeoutException) {
      lastProblem = "it accepts connections but does not answer";
    } else if (root instanceof UnknownHostException) {
      lastProblem = "unknown host";
    } else if ("SSL required by server.".equals(root.getMessage())) {
      lastProblem = "it requires TLS, so NATS_URL has to start with tls://";
    } else if (root.getMessage() != null) {
      lastProblem = Secrets.redactUrls(root.getMessage());
    }
    if (badCertificate && !url.contains(",")) {
      onRejection.accept(new SSLException(lastProblem));
    }
    if (mayComplain && !established && !muted && !lost) {
      lost = true;
      LOG.warn("Waiting for NATS at {}: {}", url, lastProblem);
    }
    LOG.debug("NATS at {}: {}", url, lastProblem);
  }
}
