package dev.telestion.launcher.cli.common;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.common.Quantities;
import dev.telestion.common.http.Origin;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which archives to trust, how to reach them and where to keep them. */
@HelpHeading(HelpHeading.DOWNLOADS)
public final class ArchiveOptions {
  @HelpHeading("Trust")
  @Option(
      names = "--validation-policy",
      paramLabel = "POLICY",
      description =
          "none, verify or mandatory. Default: verify, and mandatory once a key is trusted.")
  @Nullable String validationPolicy;

  @HelpHeading("Trust")
  @Option(
      names = "--trust",
      paramLabel = "FILE|DIR|FINGERPRINT",
      description = "A key whose signatures count. Repeatable.")
  List<String> trust = new ArrayList<>();

  @HelpHeading("Trust")
  @Option(
      names = "--keyserver",
      paramLabel = "TEMPLATE",
      description = "The URL of a key, with %%016X for its id. Default: keys.openpgp.org.")
  @Nullable String keyserver;

  @HelpHeading("Trust")
  @Option(
      names = "--allow-downgrade",
      description = "Accept a signature older than that of the last version that started.")
  boolean allowDowngrade;

  @Option(
      names = "--ca-cert",
      paramLabel = "FILE",
      description = "Also trust this CA for TLS. Repeatable.")
  public List<Path> caCert = new ArrayList<>();

  @Option(names = "--insecure", description = "Do not verify TLS certificates.")
  boolean insecure;

  @Option(
      names = "--auth-user",
      paramLabel = "NAME",
      description = "Log in to the archive host, with the password in TELESTION_AUTH_PASSWORD.")
  @Nullable String authUser;

  @Option(
      names = "--auth-origin",
      paramLabel = "URL",
      description =
          "An https origin that may get the login. Repeatable. Default: the one archive host.")
  List<String> authOrigin = new ArrayList<>();

  @Option(
      names = "--proxy",
      paramLabel = "URL",
      description = "An http:// or socks5:// proxy. Default: https_proxy, http_proxy and no_proxy.")
  public @Nullable String proxy;

  @Option(
      names = "--download-retry",
      paramLabel = "DURATION",
      description = "How long to retry a download that makes no progress. Default: 10s.")
  @Nullable String downloadRetry;

  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "Where archives are kept. Default: ~/.cache/telestion.")
  @Nullable Path cacheDir;

  @Option(names = "--offline", description = "Make no request; use the cache alone.")
  public boolean offline;

  @Option(
      names = "--max-archive-size",
      paramLabel = "SIZE",
      description = "Refuse a larger archive. Default: 2GiB.")
  @Nullable String maxArchiveSize;

  /** These options, over the environment and the stock factory's system properties. */
  public ArchiveSettings settings(Map<String, String> environment) {
    ArchiveSettingsBuilder settings =
        new ArchiveSettingsBuilder(environment, System.getProperties());
    if (validationPolicy != null) {
      settings.policy(
          OptionValues.read(
              "--validation-policy", validationPolicy, ArchiveSettingsBuilder::parsePolicy));
    }
    if (downloadRetry != null) {
      settings.downloadRetry(
          OptionValues.read("--download-retry", downloadRetry, Quantities::duration));
    }
    if (maxArchiveSize != null) {
      settings.maxArchiveSize(
          OptionValues.read("--max-archive-size", maxArchiveSize, Quantities::size));
    }
    return settings
        .trust(OptionValues.readAll("--trust", trust, TrustSource::parse))
        .keyserver(keyserver)
        .allowDowngrade(allowDowngrade)
        .caCertificates(caCert)
        .insecure(insecure)
        .authUser(authUser)
        .authOrigins(OptionValues.readAll("--auth-origin", authOrigin, ArchiveOptions::origin))
        .proxy(proxy)
        .cacheDir(cacheDir)
        .offline(offline)
        .build();
  }

  private static Origin origin(String url) {
    try {
      return Origin.of(new URI(url));
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw new IllegalArgumentException("write it as https://HOST or https://HOST:PORT.", e);
    }
  }
}
