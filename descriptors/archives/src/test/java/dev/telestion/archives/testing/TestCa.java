package dev.telestion.archives.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A CA made by OpenSSL, and its certificate for 127.0.0.1 alone. */
public final class TestCa {
  private static final Path FOLDER = Tool.sharedFolder(folder -> {});
  public static final Path CERTIFICATE = FOLDER.resolve("ca.pem");

  /** These two serve a client as well. */
  public static final Path HOST_CERTIFICATE = FOLDER.resolve("host.pem");

  public static final Path HOST_KEY = FOLDER.resolve("host.key");

  static final SSLContext SERVER = create();

  private TestCa() {}

  private static SSLContext create() {
    String request =
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 ";
    Tool.run(FOLDER, request + "-subj /CN=Authority -keyout ca.key -out ca.pem");
    Tool.run(
        FOLDER,
        request
            + "-subj /CN=Host -keyout host.key -out host.pem -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1");
    Tool.run(
        FOLDER,
        "openssl pkcs12 -export -inkey host.key -in host.pem -out host.p12 -passout pass:test");
    try {
      KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
      keys.init(
          KeyStore.getInstance(FOLDER.resolve("host.p12").toFile(), "test".toCharArray()),
          "test".toCharArray());
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new AssertionError(e);
    }
  }
}
