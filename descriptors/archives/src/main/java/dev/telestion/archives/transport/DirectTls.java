package dev.telestion.archives.transport;

import dev.telestion.common.vertx.NamingTls;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import io.vertx.core.spi.tls.SslContextFactory;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSessionContext;
import javax.net.ssl.TrustManager;

/**
 * The JDK's TLS with the JDK's defaults. Netty's wrapper would set up a second context to learn
 * those, and parse every default CA for it, on the event loop. Vert.x still turns on the check of
 * the host name for each engine.
 */
final class DirectTls extends NamingTls {
  private final SSLContext context;

  DirectTls(TrustManager trust) {
    try {
      context = SSLContext.getInstance("TLS");
      context.init(new KeyManager[0], new TrustManager[] {trust}, null);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java runtime cannot set up TLS", e);
    }
    // Otherwise each record of a download leaves several buffers of garbage.
    setPooledHeapBuffers(true);
  }

  @Override
  public DirectTls copy() {
    return this;
  }

  @Override
  public SslContextFactory sslContextFactory() {
    return ClientContext::new;
  }

  private final class ClientContext extends SslContext {
    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator, String host, int port) {
      SSLEngine engine = context.createSSLEngine(host, port);
      engine.setUseClientMode(true);
      return named(engine);
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator) {
      throw new UnsupportedOperationException(
          "A certificate cannot be checked without a host name");
    }

    @Override
    public boolean isClient() {
      return true;
    }

    @Override
    public List<String> cipherSuites() {
      return List.of(context.getDefaultSSLParameters().getCipherSuites());
    }

    @Override
    @SuppressWarnings("deprecation") // Netty's abstract method has this type.
    public io.netty.handler.ssl.ApplicationProtocolNegotiator applicationProtocolNegotiator() {
      return List::of;
    }

    @Override
    public SSLSessionContext sessionContext() {
      return context.getClientSessionContext();
    }
  }
}
