package dev.telestion.archives;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.transport.TransportSettings;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Terminal;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import dev.telestion.common.http.Proxies;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * Puts the settings together. What is set here wins over the stock factory's system properties, and
 * those win over the defaults; null stands for a flag that was not given.
 */
public final class ArchiveSettingsBuilder {
  private static final String STOCK = "vertx.httpServiceFactory.";
  private static final long MAX_ARCHIVE_SIZE = 2L << 30;
  private static final Duration DOWNLOAD_RETRY = Duration.ofSeconds(10);

  private final Map<String, String> environment;
  private final Properties properties;

  private @Nullable ValidationPolicy policy;
  private List<TrustSource> trust = List.of();
  private @Nullable String keyserver;
  private boolean allowDowngrade;
  private List<Path> caCertificates = List.of();
  private boolean insecure;
  private @Nullable String authUser;
  private List<Origin> authOrigins = List.of();
  private @Nullable String proxy;
  private @Nullable Duration downloadRetry;
  private @Nullable Path cacheDir;
  private boolean offline;
  private @Nullable Long maxArchiveSize;
  private Path systemConfig = Path.of("/etc/telestion");

  public ArchiveSettingsBuilder(Map<String, String> environment, Properties properties) {
    this.environment = environment;
    this.properties = properties;
  }

  public ArchiveSettingsBuilder policy(@Nullable ValidationPolicy value) {
    policy = value;
    return this;
  }

  public ArchiveSettingsBuilder trust(List<TrustSource> value) {
    trust = value;
    return this;
  }

  public ArchiveSettingsBuilder keyserver(@Nullable String value) {
    keyserver = value;
    return this;
  }

  public ArchiveSettingsBuilder allowDowngrade(boolean value) {
    allowDowngrade = value;
    return this;
  }

  public ArchiveSettingsBuilder caCertificates(List<Path> value) {
    caCertificates = value;
    return this;
  }

  public ArchiveSettingsBuilder insecure(boolean value) {
    insecure = value;
    return this;
  }

  public ArchiveSettingsBuilder authUser(@Nullable String value) {
    authUser = value;
    return this;
  }

  public ArchiveSettingsBuilder authOrigins(List<Origin> value) {
    authOrigins = value;
    return this;
  }

  public ArchiveSettingsBuilder proxy(@Nullable String value) {
    proxy = value;
    return this;
  }

  public ArchiveSettingsBuilder downloadRetry(@Nullable Duration value) {
    downloadRetry = value;
    return this;
  }

  public ArchiveSettingsBuilder cacheDir(@Nullable Path value) {
    cacheDir = value;
    return this;
  }

  public ArchiveSettingsBuilder offline(boolean value) {
    offline = value;
    return this;
  }

  public ArchiveSettingsBuilder maxArchiveSize(@Nullable Long value) {
    maxArchiveSize = value;
    return this;
  }

  public ArchiveSettingsBuilder systemConfig(Path value) {
    systemConfig = value;
    return this;
  }

  public ArchiveSettings build() {
    for (Path file : caCertificates) {
      if (!Files.exists(file)) {
        throw new BadInputException("Cannot use --ca-cert " + file + ": there is no such file.");
      }
    }
    return new ArchiveSettings(
        trustSettings(),
        transportSettings(),
        cacheFolder().toAbsolutePath(),
        offline,
        requireNonNullElse(maxArchiveSize, MAX_ARCHIVE_SIZE));
  }

  /**
   * Reads a policy's name.
   *
   * @throws IllegalArgumentException if it is none
   */
  public static ValidationPolicy parsePolicy(String name) {
    for (ValidationPolicy known : ValidationPolicy.values()) {
      if (known.name().equalsIgnoreCase(name.strip())) {
        return known;
      }
    }
    throw new IllegalArgumentException(
        "'" + name + "' is not a validation policy. Use none, verify or mandatory.");
  }

  private TrustSettings trustSettings() {
    String template = keyserver != null ? keyserver : stock("keyserverURITemplate");
    if (template != null) {
      var unused = KeyServer.keyUrl(template, 1);
    }
    return new TrustSettings(
        policy != null ? policy : stockPolicy(),
        List.copyOf(trust),
        TrustStore.in(xdgFolder("XDG_CONFIG_HOME", ".config")),
        TrustStore.in(systemConfig),
        requireNonNullElse(template, TrustSettings.DEFAULT_KEYSERVER),
        allowDowngrade);
  }

  private @Nullable ValidationPolicy stockPolicy() {
    String name = stock("validationPolicy");
    try {
      return name == null ? null : parsePolicy(name);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(STOCK + "validationPolicy: " + e.getMessage(), e);
    }
  }

  private TransportSettings transportSettings() {
    Map<String, String> clientOptions = new HashMap<>();
    for (String scheme : List.of("http", "https")) {
      String json = stock(scheme + "ClientOptions");
      if (json != null) {
        clientOptions.put(scheme, json);
      }
    }
    return new TransportSettings(
        caCertificates,
        insecure,
        login(),
        authOrigins,
        new Proxies(proxy, stock("proxyHost"), stockProxyPort(), environment),
        requireNonNullElse(downloadRetry, DOWNLOAD_RETRY),
        Terminal.STDERR.takesEscapeCodes(environment),
        clientOptions);
  }

  // A user named by flag wins over a token, and a token over the stock properties.
  private @Nullable Login login() {
    String token = variable("TELESTION_AUTH_TOKEN");
    String password = variable("TELESTION_AUTH_PASSWORD");
    if (token != null && (authUser == null || password == null)) {
      return Login.bearer(token);
    }
    String user = authUser != null ? authUser : stock("authUsername");
    return user == null
        ? null
        : Login.basic(
            user, password != null ? password : requireNonNullElse(stock("authPassword"), ""));
  }

  private int stockProxyPort() {
    String port = requireNonNullElse(stock("proxyPort"), "-1").strip();
    try {
      if (Integer.parseInt(port) <= 65535) {
        return Integer.parseInt(port);
      }
    } catch (NumberFormatException e) {
      // Reported below.
    }
    throw new BadInputException(STOCK + "proxyPort: '" + port + "' is not a port number.");
  }

  private Path cacheFolder() {
    if (cacheDir != null) {
      return cacheDir;
    }
    String stock = stock("cacheDir");
    if (stock != null) {
      return Path.of(stock);
    }
    // systemd separates several folders with colons.
    String systemd = variable("CACHE_DIRECTORY");
    return systemd != null
        ? Path.of(systemd.split(":", 2)[0])
        : xdgFolder("XDG_CACHE_HOME", ".cache");
  }

  // The XDG specification says to ignore a relative path.
  private Path xdgFolder(String name, String underHome) {
    String base = variable(name);
    if (base != null && Path.of(base).isAbsolute()) {
      return Path.of(base, "telestion");
    }
    String home = requireNonNullElse(variable("HOME"), properties.getProperty("user.home", "/"));
    return Path.of(home, underHome, "telestion").toAbsolutePath();
  }

  private @Nullable String stock(String name) {
    return emptyAsUnset(properties.getProperty(STOCK + name));
  }

  private @Nullable String variable(String name) {
    return emptyAsUnset(environment.get(name));
  }

  private static @Nullable String emptyAsUnset(@Nullable String value) {
    return value == null || value.isEmpty() ? null : value;
  }
}
