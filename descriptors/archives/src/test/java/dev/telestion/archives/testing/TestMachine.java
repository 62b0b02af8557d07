package dev.telestion.archives.testing;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.Archives;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A machine of its own for each test: home folder, cache, key server and archive host. */
public final class TestMachine implements AfterEachCallback {
  public static final Clock CLOCK =
      Clock.fixed(Instant.parse("2026-01-01T00:00:00Z"), ZoneOffset.UTC);
  public static final ReleaseChoice PUBLISHED = ReleaseChoice.by(ReleaseChoice.Rule.PUBLISHED);
  private static final Vertx VERTX = Vertx.vertx();

  public final Path home = Tool.sharedFolder(folder -> {});
  public final Path cache = home.resolve(".cache/telestion");
  public final Map<String, String> environment = new HashMap<>(Map.of("HOME", home.toString()));
  public final Properties properties = new Properties();
  private final List<WebHost> hosts = new ArrayList<>();
  public final WebHost host = newHost(false);
  public final WebHost keyServer = newHost(false);

  public WebHost newHost(boolean tls) {
    hosts.add(new WebHost(tls));
    return hosts.get(hosts.size() - 1);
  }

  /** Settings that stay on this machine and give up at once. */
  public ArchiveSettingsBuilder settings() {
    return new ArchiveSettingsBuilder(environment, properties)
        .systemConfig(home.resolve("etc"))
        .keyserver(keyServer.url("/") + "%016X")
        .downloadRetry(Duration.ZERO);
  }

  public ArchiveSettingsBuilder trusting(GnuPg... keys) {
    return settings()
        .trust(
            Stream.of(keys)
                .<TrustSource>map(
                    key ->
                        new TrustSource.KeyPath(write(key.fingerprint + ".asc", key.publicKey())))
                .toList());
  }

  public void announce(GnuPg key) {
    byte[] exported = key.publicKey();
    key.fingerprints()
        .forEach(fingerprint -> keyServer.serve("/" + fingerprint.substring(24), exported));
  }

  public Path write(String name, byte[] content) {
    return Tool.write(home.resolve(name), content);
  }

  public static Archives archives(ArchiveSettingsBuilder settings, URI... named) {
    return new Archives(settings.build(), List.of(named), () -> VERTX, CLOCK);
  }

  public static Archive obtain(ArchiveSettingsBuilder settings, URI url) {
    return archives(settings, url)
        .obtain(new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE), PUBLISHED);
  }

  /** Does what a launcher does with an archive that starts, and returns its bytes. */
  public static byte[] run(ArchiveSettingsBuilder settings, URI url) {
    return run(obtain(settings, url));
  }

  public static byte[] run(Archive archive) {
    try (archive) {
      record(archive, ReleaseEvent.STARTED, ReleaseEvent.PROVEN);
      return Files.readAllBytes(archive.file());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** As one launcher would, which then stops cleanly. */
  public static void record(Archive archive, ReleaseEvent... events) {
    // An archive lies in CACHE/in-use/WORKSPACE, unless the cache cannot be written.
    Path inUse = archive.file().getParent().getParent();
    try (ReleaseLedger ledger = new ReleaseLedger(inUse.resolveSibling(""))) {
      for (ReleaseEvent event : events) {
        ledger.record(event, List.of(archive)).join();
      }
    }
  }

  public static void assertRefused(ArchiveSettingsBuilder settings, URI url, String... words) {
    assertThatThrownBy(() -> run(settings, url))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining(url.getPath())
        .hasMessageContainingAll(words);
  }

  public static void assertNotFetched(ArchiveSettingsBuilder settings, URI url, String... words) {
    assertThatThrownBy(() -> run(settings, url))
        .isInstanceOf(FetchException.class)
        .hasMessageContaining(url.getPath())
        .hasMessageContainingAll(words);
  }

  public List<Path> cacheFiles() throws IOException {
    try (Stream<Path> files = Files.walk(cache)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    for (WebHost each : hosts) {
      each.close();
    }
  }
}
