package dev.telestion.archives.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.KeptFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilderException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** Trusts the operator's own CAs, and loads the usual ones only if those do not do. */
public final class CertificateAuthorities extends X509ExtendedTrustManager {
  private final X509ExtendedTrustManager added;
  private final Callable<TrustManagerFactory> usual;

  private interface Check {
    void against(X509ExtendedTrustManager manager) throws CertificateException;
  }

  CertificateAuthorities(List<Path> files, Callable<TrustManagerFactory> usual) {
    this.usual = usual;
    try {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      for (Path file : files) {
        for (Certificate certificate : read(file)) {
          store.setCertificateEntry("ca" + store.size(), certificate);
        }
      }
      this.added = manager(factory(store));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("This Java runtime cannot set up TLS", e);
    }
  }

  /** The JDK's own CAs and those in the files. */
  public static TrustManager of(List<Path> files) {
    try {
      return files.isEmpty()
          ? manager(factory(null))
          : new CertificateAuthorities(files, () -> factory(null));
    } catch (GeneralSecurityException e) {
      throw new BadInputException(
          "Cannot read Java's trusted CAs: "
              + e.getMessage()
              + ".\nCheck javax.net.ssl.trustStore.",
          e);
    }
  }

  /** Of the JDK's own CAs, if there is no store. */
  static TrustManagerFactory factory(@Nullable KeyStore store) throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory;
  }

  private static X509ExtendedTrustManager manager(TrustManagerFactory factory) {
    return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
  }

  private static Collection<? extends Certificate> read(Path file) {
    String cause = "it holds no certificate";
    try {
      Collection<? extends Certificate> certificates =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(
                  new ByteArrayInputStream(pemOrDer(KeptFiles.read(file, 8 << 20))));
      if (!certificates.isEmpty()) {
        return certificates;
      }
    } catch (IOException e) {
      cause = Failures.reason(e);
    } catch (CertificateException e) {
      cause = "it holds no valid certificate";
    }
    throw new BadInputException(
        "Cannot use --ca-cert "
            + file
            + ": "
            + cause
            + ".\nGive the CA's certificate, as PEM or DER.");
  }

  /** PEM's certificates alone, without a byte-order mark, UTF-16, indentation or other text. */
  private static byte[] pemOrDer(byte[] file) {
    String text = new String(file, ISO_8859_1).replace("\0", "");
    StringBuilder pem = new StringBuilder();
    Matcher block =
        Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*+)-----END CERTIFICATE-----")
            .matcher(text);
    while (block.find()) {
      pem.append("-----BEGIN CERTIFICATE-----\n")
          .append(block.group(1).replaceAll("[^\\w+/=]", ""))
          .append("\n-----END CERTIFICATE-----\n");
    }
    return pem.isEmpty() ? file : pem.toString().getBytes(US_ASCII);
  }

  private void check(Check check) throws CertificateException {
    try {
      check.against(added);
    } catch (CertificateException first) {
      try {
        check.against(manager(usual.call()));
      } catch (Exception second) {
        // A wrong name or date says more than that the other set of CAs does not know the issuer.
        boolean unknownIssuer = first.getCause() instanceof CertPathBuilderException;
        throw unknownIssuer && second instanceof CertificateException other ? other : first;
      }
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(manager -> manager.checkServerTrusted(chain, type, engine));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(manager -> manager.checkServerTrusted(chain, type, socket));
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(manager -> manager.checkServerTrusted(chain, type));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    throw new CertificateException("These CAs are for servers only");
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return added.getAcceptedIssuers();
  }
}
