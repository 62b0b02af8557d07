package dev.telestion.launcher.nats;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.telestion.common.vertx.NamingTls;
import io.nats.client.Options;
import io.nats.client.impl.SocketDataPortWithWriteTimeout;
import io.nats.client.support.NatsUri;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.net.SocketTimeoutException;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** The client's socket, with the host name verified and the headers mended. The client makes it. */
public final class NatsSocket extends SocketDataPortWithWriteTimeout {

  private final IncomingFilter incoming = new IncomingFilter(this::readSocket);

  /** A server that expects TLS first waits 2 s for it. */
  private static final int GREETING_MILLIS = 1_000;

  private @Nullable Options options;
  private volatile boolean hasRead;

  /** The server has asked for a certificate, and has not yet shown that it does without. */
  private volatile boolean lacksCertificate;

  @Override
  public void afterConstruct(Options given) {
    super.afterConstruct(given);
    options = given;
  }

  /** A server with handshake_first, or behind a TLS proxy, shows that by not greeting. */
  private void upgradeIfNotGreeted() throws IOException {
    if (isSecure || !(requireNonNull(options).getSslContext() instanceof NatsTls tls)) {
      return;
    }
    NatsTls.Order known = tls.order;
    tls.order = NatsTls.Order.UNKNOWN;
    if (known == NatsTls.Order.TLS_FIRST || (known == NatsTls.Order.UNKNOWN && !greets())) {
      tls.order = NatsTls.Order.GREETING_FIRST;
      upgradeToSecure();
      declareTlsInGreeting();
      tls.order = NatsTls.Order.TLS_FIRST;
    }
  }

  private boolean greets() throws IOException {
    int usual = socket.getSoTimeout();
    socket.setSoTimeout(GREETING_MILLIS);
    try {
      in = new SequenceInputStream(new ByteArrayInputStream(in.readNBytes(1)), in);
      return true;
    } catch (SocketTimeoutException silent) {
      return false;
    } finally {
      socket.setSoTimeout(usual);
    }
  }

  /** A server behind a proxy knows of no TLS, and the client would give up on it for that. */
  private void declareTlsInGreeting() throws IOException {
    byte[] start = new byte["INFO {".length()];
    for (int length = 0, more = 0; length < start.length && more >= 0; length += more) {
      more = readSocket(start, length, start.length - length);
    }
    String mended = new String(start, US_ASCII).replace("{", "{\"tls_available\":true,");
    in = new SequenceInputStream(new ByteArrayInputStream(mended.getBytes(US_ASCII)), in);
  }

  @Override
  public void upgradeToSecure() throws IOException {
    if (isSecure) {
      return;
    }
    Options settings = requireNonNull(options);
    SSLContext context =
        settings.getSslContext() instanceof NatsTls tls
            ? tls.forOneSocket(() -> lacksCertificate = true)
            : settings.getSslContext();
    SSLSocket secure =
        (SSLSocket)
            context
                .getSocketFactory()
                .createSocket(socket, expectedName(settings), port, /* autoClose= */ true);
    SSLParameters parameters = NamingTls.naming(expectedName(settings), secure.getSSLParameters());
    if (settings.getNatsServerUris().stream()
        .noneMatch(server -> server.getScheme().equals("opentls"))) {
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
    }
    secure.setSSLParameters(parameters);
    try {
      secure.startHandshake();
    } catch (IOException e) {
      throw explained(e);
    }
    socket = secure;
    in = secure.getInputStream();
    out = secure.getOutputStream();
    isSecure = true;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!hasRead) {
      hasRead = true;
      upgradeIfNotGreeted();
    }
    return incoming.read(bytes, offset, length);
  }

  private int readSocket(byte[] bytes, int offset, int length) throws IOException {
    try {
      int count = in.read(bytes, offset, length);
      if (count < 0 && lacksCertificate) {
        throw new EOFException();
      }
      lacksCertificate = false;
      return count;
    } catch (IOException e) {
      throw explained(e);
    }
  }

  /**
   * In TLS 1.3 the refusal comes after the handshake, and the client would report only a time-out.
   */
  private IOException explained(IOException failure) {
    if (lacksCertificate
        && requireNonNull(options).getErrorListener() instanceof ConnectionLog log) {
      log.lacksClientCertificate();
    }
    return failure;
  }

  /**
   * A cluster names its other servers by address. As in NATS's own client, they need the name that
   * was given.
   */
  private String expectedName(Options settings) {
    List<String> given = settings.getNatsServerUris().stream().map(NatsUri::getHost).toList();
    return given.contains(host) || !host.matches("[\\d.]+|\\[.*]") ? host : given.get(0);
  }
}
