package dev.telestion.services.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.KeyMaterial;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.vertx.NamingTls;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TCPSSLOptions;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A server's URL, taken apart. Its text form holds neither login nor query. */
public record ServerUrl(
    boolean tls,
    String host,
    int port,
    String pathAndQuery,
    @Nullable String user,
    @Nullable String password,
    String secureScheme) {

  /** What a scheme stands for. */
  public record Scheme(String name, boolean tls, int port) {
    public static Scheme plain(String name, int port) {
      return new Scheme(name, /* tls= */ false, port);
    }

    public static Scheme secure(String name, int port) {
      return new Scheme(name, /* tls= */ true, port);
    }
  }

  // java.net.URI knows no host with an underscore, which container names often have.
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:([^:]*)(?::(.*))?@)?(?:\\[([^]]+)]|([^:@]+))(?::(\\d{1,5}))?");

  public static ServerUrl parse(String text, Scheme... schemes) {
    ServiceFailure invalid =
        new ServiceFailure(
            "url must look like %s://HOST:PORT or %s://HOST:PORT, with special characters percent-encoded"
                .formatted(schemes[0].name(), schemes[1].name()));
    URI uri;
    try {
      uri = URI.create(URI.create(text.strip()).toASCIIString());
    } catch (IllegalArgumentException e) {
      throw invalid;
    }
    Scheme scheme =
        Stream.of(schemes)
            .filter(known -> known.name().equalsIgnoreCase(uri.getScheme()))
            .findFirst()
            .orElseThrow(() -> invalid);
    Matcher parts = AUTHORITY.matcher(Objects.toString(uri.getRawAuthority(), ""));
    if (!parts.matches()) {
      throw invalid;
    }
    int port = parts.group(5) == null ? scheme.port() : Integer.parseInt(parts.group(5));
    if (port < 1 || port > 65535) {
      throw invalid;
    }
    return new ServerUrl(
        scheme.tls(),
        parts.group(3) == null ? parts.group(4) : parts.group(3),
        port,
        (uri.getRawPath().isEmpty() ? "/" : uri.getRawPath())
            + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()),
        decoded(parts.group(1)),
        decoded(parts.group(2)),
        schemes[1].name());
  }

  /** Makes the client verify the server, against the given authorities in place of the system's. */
  public void secure(
      TCPSSLOptions client,
      @Nullable Path caCert,
      @Nullable Path clientCert,
      @Nullable Path clientKey) {
    client.setSsl(tls).setSslEngineOptions(new NamingTls());
    if (!tls && (caCert != null || clientCert != null)) {
      LoggerFactory.getLogger(ServerUrl.class)
          .warn(
              "{} has no effect, since the url does not ask for TLS: the login and all messages go to {} in the clear. Begin the url with {}://.",
              caCert != null ? "caCert" : "clientCert",
              this,
              secureScheme);
    }
    if (caCert != null) {
      client.setTrustOptions(new PemTrustOptions().addCertPath(readable("caCert", caCert)));
    }
    if (clientCert != null) {
      client.setKeyCertOptions(
          new PemKeyCertOptions()
              .setCertPath(readable("clientCert", clientCert))
              .setKeyPath(readable("clientKey", requireNonNullElse(clientKey, clientCert))));
    } else if (clientKey != null) {
      throw new ServiceFailure("clientKey needs a clientCert");
    }
  }

  private static String readable(String key, Path file) {
    if (!Files.isReadable(file)) {
      throw new ServiceFailure(key + " cannot be read: " + KeyMaterial.quotable(file.toString()));
    }
    return file.toAbsolutePath().toString();
  }

  private static @Nullable String decoded(@Nullable String part) {
    return part == null ? null : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
