package dev.telestion.launcher.nats;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.transport.CertificateAuthorities;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.KeptFiles;
import dev.telestion.common.KeyMaterial;
import dev.telestion.config.TextDecoder;
import io.nats.client.AuthHandler;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The files with which a connection checks its server, and proves who it is. */
public record NatsFiles(
    List<Path> caCertificates,
    @Nullable String certificate,
    @Nullable String key,
    @Nullable String credentials) {
  public static final NatsFiles NONE = new NatsFiles(List.of(), null, null, null);
  private static final int LARGEST = 1 << 20;

  /** Blocks. Throws {@link BadInputException} for a file that is of no use. */
  void applyTo(Options.Builder options, String urls) {
    if (key != null && certificate == null) {
      throw new BadInputException(
          "NATS_KEY is set, but NATS_CERT is not. Name the client certificate too.");
    }
    if (certificate != null || urls.matches("(?is)(.*,)?\\s*(tls|wss)://.*")) {
      options.sslContext(
          new NatsTls(
              CertificateAuthorities.of(caCertificates),
              certificate == null ? null : new Renewed<>(this::ownCertificate)));
    }
    if (credentials != null) {
      options.authHandler(
          new RenewedLogin(
              new Renewed<>(() -> login(read("NATS_CREDS", requireNonNull(credentials))))));
    }
  }

  /**
   * Read anew for each connection. A file that is being rewritten just then counts as it was
   * before.
   */
  private static final class Renewed<T> implements Supplier<T> {
    private final Supplier<T> reader;
    private T last;

    Renewed(Supplier<T> reader) {
      this.reader = reader;
      this.last = reader.get();
    }

    @Override
    public synchronized T get() {
      try {
        last = reader.get();
      } catch (BadInputException e) {
        LoggerFactory.getLogger(NatsLink.class)
            .debug("The earlier credentials are used: {}", e.getMessage());
      }
      return last;
    }
  }

  private record RenewedLogin(Supplier<AuthHandler> login) implements AuthHandler {
    @Override
    public byte[] sign(byte[] nonce) {
      return login.get().sign(nonce);
    }

    @Override
    public char[] getID() {
      return login.get().getID();
    }

    @Override
    public char[] getJWT() {
      return login.get().getJWT();
    }
  }

  private KeyManager[] ownCertificate() {
    PemKeyCertOptions own =
        new PemKeyCertOptions()
            .setCertValue(Buffer.buffer(read("NATS_CERT", requireNonNull(certificate))))
            .setKeyValue(Buffer.buffer(read("NATS_KEY", requireNonNullElse(key, certificate))));
    try {
      return own.getKeyManagerFactory(null).getKeyManagers();
    } catch (Exception e) {
      throw new BadInputException(
          "NATS_CERT and NATS_KEY are not a certificate and its key.\nGive both as PEM, and the key without a passphrase.",
          e);
    }
  }

  /** From a credentials file, or from a file that holds only a seed. */
  private AuthHandler login(String text) {
    Matcher seed = Pattern.compile("\\bSU[A-Z2-7]{56}\\b").matcher(text);
    Matcher token = Pattern.compile("\\beyJ[\\w-]+\\.[\\w-]+\\.[\\w-]+").matcher(text);
    try {
      AuthHandler login =
          Nats.staticCredentials(
              token.find() ? token.group().toCharArray() : null,
              (seed.find() ? seed.group() : "").toCharArray());
      var unused = login.getID();
      return login;
    } catch (RuntimeException e) {
      throw new BadInputException(
          "NATS_CREDS "
              + credentials
              + " holds no user's nkey seed.\nGive a .creds file, or a file with a seed that starts with SU.");
    }
  }

  private static String read(String setting, String file) {
    // What is no file's name may be the secret itself.
    if (file.contains("-----") || KeyMaterial.isGivenAsName(file)) {
      throw new BadInputException(setting + " must name a file, and not hold its content.");
    }
    try {
      return TextDecoder.decode(KeptFiles.readAnew(Path.of(file), LARGEST), file);
    } catch (IOException | InvalidPathException e) {
      throw new BadInputException(
          "Cannot read " + setting + " " + file + ": " + Failures.reason(e) + ".", e);
    }
  }
}
