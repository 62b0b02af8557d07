package dev.telestion.archives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.common.BadInputException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What version 1 wrote opens in every release. The fixture must never be changed. */
class StoredFormatTest {
  private static final String SIGNER = "46AA9889C4B6DDFF1228A534BDCBD106ED2D5F45";
  private static final String PINNED =
      "b39c2408d9159c19ce18c69cbc07876fa2c64c47b571303096bf831282933af9";
  private static final URI URL = URI.create("https://127.0.0.1/app.zip?channel=stable");
  private static final ArchiveLocation LOCATION =
      new ArchiveLocation.Remote(URL, ArchiveLocation.Demand.NONE);

  @RegisterExtension final TestMachine station = new TestMachine();
  private final Path cache = station.home.resolve("format-1/cache");
  private final Path config = station.home.resolve("format-1/config");
  private final ArchiveSettingsBuilder settings = station.settings().cacheDir(cache).offline(true);

  @BeforeEach
  void copyTheFixture() throws URISyntaxException {
    Tool.run(
        station.home,
        new byte[0],
        List.of("cp", "-R", Path.of(getClass().getResource("/format-1").toURI()).toString(), "."));
  }

  private static void assertHolds(Archive archive, String version, String signer) {
    try (archive) {
      assertThat(archive.unpacked().resolve("version.txt")).hasContent(version);
      assertThat(archive.signer()).isEqualTo(signer);
    }
  }

  @Test
  void aVersion1CacheGivesItsArchivesKeysAndMemory() throws IOException {
    Archives archives = TestMachine.archives(settings);
    assertHolds(archives.obtain(LOCATION, TestMachine.PUBLISHED), "2", SIGNER);
    assertHolds(
        archives.obtain(LOCATION, ReleaseChoice.by(ReleaseChoice.Rule.LAST_GOOD)), "1", SIGNER);
    assertThat(new Cache(cache).entry(URL).history().releases())
        .singleElement()
        .matches(Release::isProven);
    assertHolds(
        archives.obtain(
            new ArchiveLocation.Remote(URL, new ArchiveLocation.Demand(PINNED, null)),
            TestMachine.PUBLISHED),
        "3",
        null);
    Cache opened = new Cache(cache);
    assertThat(opened.entry(URL).current().orElseThrow().validators())
        .isEqualTo(
            new Validators(
                "c0176564-f7e2-3c1e-b76b-6beecfe19a82",
                "\"two\"",
                "Wed, 02 Apr 2025 10:00:00 GMT"));
    assertThat(opened.signers().all())
        .containsExactly(Map.entry("https://127.0.0.1/app.zip", new Fingerprint(SIGNER)));
    assertThat(opened.signers().started(URL).orElseThrow().signedAt())
        .isEqualTo("2025-04-01T10:00:00Z");
  }

  @Test
  void aVersion1TrustStoreGivesItsKeysAndFingerprints() {
    TrustedKeys trusted = TrustedKeys.read(TrustStore.in(config).sources());
    assertThat(trusted.keys().certificates())
        .extracting(key -> key.fingerprint().hex())
        .containsExactly(SIGNER);
    assertThat(trusted.fingerprints())
        .extracting(Fingerprint::hex)
        .containsExactly("0123456789ABCDEF0123456789ABCDEF01234567");
  }

  @Test
  void aNewerFormatIsRefusedAndLeftAsItIs() throws IOException {
    Files.writeString(cache.resolve("format"), "3\n");
    Files.writeString(config.resolve("trust.d/format"), "2\n");
    assertThatThrownBy(() -> TestMachine.archives(settings))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("format version 3", "newer");
    assertThatThrownBy(() -> TrustStore.in(config).sources())
        .hasMessageContaining("format version 2");
    assertThatThrownBy(() -> TrustStore.in(config).add(List.of(), Set.of(new Fingerprint(SIGNER))))
        .hasMessageContaining("format version 2");
    assertThat(cache.resolve("format")).hasContent("3");
  }
}
