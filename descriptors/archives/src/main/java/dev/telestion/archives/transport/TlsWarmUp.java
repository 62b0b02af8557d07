package dev.telestion.archives.transport;

import dev.telestion.common.Threads;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import org.slf4j.LoggerFactory;

/**
 * Sets up, on another core, what a process's first handshake would otherwise set up step by step on
 * the event loop. Nothing depends on it but speed.
 */
final class TlsWarmUp {
  private static final AtomicBoolean BEGUN = new AtomicBoolean();

  private TlsWarmUp() {}

  static void begin() {
    if (!BEGUN.getAndSet(true)) {
      Threads.start("tls-warm-up", TlsWarmUp::run);
    }
  }

  private static void run() {
    try {

      var unusedX25519 = KeyPairGenerator.getInstance("X25519").generateKeyPair();
      KeyPairGenerator nist = KeyPairGenerator.getInstance("EC");
      nist.initialize(256);
      var unusedP256 = nist.generateKeyPair();
      var unusedCipher = Cipher.getInstance("AES/GCM/NoPadding").getProvider();
      // To check a host name, the JDK parses each of its own CAs, whichever ones are trusted.
      Class.forName("sun.security.util.AnchorCertificates");

    } catch (ClassNotFoundException | GeneralSecurityException e) {
      LoggerFactory.getLogger(TlsWarmUp.class).debug("TLS was not warmed up: {}", e.toString());
    }
  }
}
