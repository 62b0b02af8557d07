package dev.telestion.launcher.nats;

import static java.util.Objects.requireNonNull;

import io.nats.client.Options;
import io.nats.client.impl.SocketDataPortWithWriteTimeout;
import io.nats.client.support.NatsUri;
import java.io.IOException;
import java.util.List;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** The client's socket, with the host name verified and the headers mended. The client makes it. */
public final class NatsSocket extends SocketDataPortWithWriteTimeout {

  private final IncomingFilter incoming = new IncomingFilter(this::readSocket);
  private @Nullable Options options;

  @Override
  public void afterConstruct(Options given) {
    super.afterConstruct(given);
    options = given;
  }

  @Override
  public void upgradeToSecure() throws IOException {
    Options settings = requireNonNull(options);
    SSLSocket secure =
        (SSLSocket)
            settings
                .getSslContext()
                .getSocketFactory()
                .createSocket(socket, expectedName(settings), port, /* autoClose= */ true);
    if (settings.getNatsServerUris().stream()
        .noneMatch(server -> server.getScheme().equals("opentls"))) {
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      secure.setSSLParameters(parameters);
    }
    secure.startHandshake();
    socket = secure;
    in = secure.getInputStream();
    out = secure.getOutputStream();
    isSecure = true;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return incoming.read(bytes, offset, length);
  }

  private int readSocket(byte[] bytes, int offset, int length) throws IOException {
    return in.read(bytes, offset, length);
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
