package dev.telestion.common.vertx;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.handler.ssl.DelegatingSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.spi.tls.DefaultSslContextFactory;
import io.vertx.core.spi.tls.SslContextFactory;
import java.util.List;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.StandardConstants;
import org.jspecify.annotations.Nullable;

/**
 * TLS that tells the server which host is meant (RFC 6066, 3). The JDK leaves out a name without a
 * dot or with an underscore, and a server with several names then picks the wrong certificate.
 */
public class NamingTls extends JdkSSLEngineOptions {
  public static SSLParameters naming(@Nullable String host, SSLParameters parameters) {
    if (host != null && !host.contains(":") && !host.matches("[\\d.]*")) {
      byte[] name = host.replaceFirst("\\.$", "").getBytes(US_ASCII);
      parameters.setServerNames(
          List.of(
              host.contains("_")
                  ? new SNIServerName(StandardConstants.SNI_HOST_NAME, name) {}
                  : new SNIHostName(name)));
    }
    return parameters;
  }

  protected static SSLEngine named(SSLEngine engine) {
    engine.setSSLParameters(naming(engine.getPeerHost(), engine.getSSLParameters()));
    return engine;
  }

  @Override
  public NamingTls copy() {
    return this;
  }

  @Override
  public SslContextFactory sslContextFactory() {
    return new DefaultSslContextFactory(SslProvider.JDK, false) {
      @Override
      public SslContext create() throws SSLException {
        return new DelegatingSslContext(super.create()) {
          @Override
          protected void initEngine(SSLEngine engine) {
            named(engine);
          }
        };
      }
    };
  }
}
