package dev.telestion.launcher.nats;

import java.lang.reflect.Proxy;
import java.security.GeneralSecurityException;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509KeyManager;
import org.jspecify.annotations.Nullable;

/**
 * What the sockets of one connection share. It poses as an SSLContext, since the client's options
 * are the only way to a {@link NatsSocket}, and has no other use as one.
 */
final class NatsTls extends SSLContext {
  /** What is known of whether the server expects TLS before its greeting. */
  enum Order {
    UNKNOWN,
    TLS_FIRST,
    /** A handshake ahead of the greeting has just failed, so the next socket waits for that. */
    GREETING_FIRST
  }

  volatile Order order = Order.UNKNOWN;

  private final TrustManager trust;
  private final @Nullable Supplier<KeyManager[]> ownCertificate;

  NatsTls(TrustManager trust, @Nullable Supplier<KeyManager[]> ownCertificate) {
    super(null, null, "TLS");
    this.trust = trust;
    this.ownCertificate = ownCertificate;
  }

  /**
   * With the certificate as it is now. The action runs if the server asks for one, and there is
   * none.
   */
  SSLContext forOneSocket(Runnable onMissingCertificate) throws SSLException {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          ownCertificate != null
              ? ownCertificate.get()
              : new KeyManager[] {none(onMissingCertificate)},
          new TrustManager[] {trust},
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new SSLException(e);
    }
  }

  private static KeyManager none(Runnable onAsked) {
    return (KeyManager)
        Proxy.newProxyInstance(
            NatsTls.class.getClassLoader(),
            new Class<?>[] {X509KeyManager.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("chooseClientAlias")) {
                onAsked.run();
              }
              return method.getDeclaringClass() == Object.class
                  ? method.invoke(onAsked, arguments)
                  : null;
            });
  }
}
