package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.KeyFiles;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.Packets;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.archives.trust.TrustStore;
import dev.telestion.common.BadInputException;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.bouncycastle.openpgp.PGPPublicKeyRing;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @RegisterExtension final TestMachine station = new TestMachine();

  private Path cacheDir() {
    return station.settings().build().cacheDir();
  }

  @Test
  void theCacheFolderFollowsFlagPropertySystemdAndXdgInThatOrder() {
    station.environment.put("XDG_CACHE_HOME", "relative");
    assertThat(cacheDir()).isEqualTo(station.home.resolve(".cache/telestion"));
    station.environment.put("XDG_CACHE_HOME", "/xdg");
    assertThat(cacheDir()).hasToString("/xdg/telestion");
    station.environment.put("CACHE_DIRECTORY", "/first:/second");
    assertThat(cacheDir()).hasToString("/first");
    station.properties.put("vertx.httpServiceFactory.cacheDir", "/stock");
    assertThat(cacheDir()).hasToString("/stock");
    assertThat(station.settings().cacheDir(Path.of("/flag")).build().cacheDir())
        .hasToString("/flag");
  }

  @Test
  void aKeyInEitherStoreMakesSignaturesMandatoryUnlessAPolicyIsChosen() {
    TrustSettings trust = station.settings().build().trust();
    Fingerprint key = new Fingerprint(PUBLISHER.fingerprint);
    for (TrustStore store : List.of(trust.userStore(), trust.systemStore())) {
      assertThat(trust.effectivePolicy()).isEqualTo(ValidationPolicy.VERIFY);
      store.add(List.of(), Set.of(key));
      assertThat(trust.effectivePolicy()).isEqualTo(ValidationPolicy.MANDATORY);
      store.remove(Set.of(key));
    }
    station.properties.put("vertx.httpServiceFactory.validationPolicy", "None");
    assertThat(station.trusting(PUBLISHER).build().trust().effectivePolicy())
        .isEqualTo(ValidationPolicy.NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "validationPolicy, strict",
    "proxyPort, http",
    "keyserverURITemplate, https://127.0.0.1/key"
  })
  void aBadStockPropertyIsAnErrorAndNoDefault(String name, String value) {
    station.properties.put("vertx.httpServiceFactory." + name, value);
    assertThatThrownBy(() -> station.settings().keyserver(null).build())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(value);
  }

  @Test
  void aFingerprintIsReadAsPeopleCopyItAndAShortIdIsRefused() {
    String spaced = PUBLISHER.fingerprint.toLowerCase(Locale.ROOT).replaceAll("(.{4})", "$1 ");
    assertThat(TrustSource.parse("0x" + spaced)).hasToString(PUBLISHER.fingerprint);
    assertThatThrownBy(() -> TrustSource.parse(PUBLISHER.fingerprint.substring(24)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("full fingerprint");
    assertThatThrownBy(() -> TrustSource.parse("missing.asc"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no such file");
  }

  @Test
  void aFolderGivesEveryKeyInItButMustHoldOne() {
    Path folder = station.write("keys/README", "Our publishers".getBytes(UTF_8)).getParent();
    assertThatThrownBy(() -> KeyFiles.read(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no OpenPGP key");
    station.write("keys/one.asc", PUBLISHER.publicKey());
    station.write("keys/two", STRANGER.binaryKey());
    assertThat(KeyFiles.read(folder).certificates())
        .extracting(key -> key.fingerprint().hex())
        .containsExactly(PUBLISHER.fingerprint, STRANGER.fingerprint);
    station.write("keys/cut.asc", Arrays.copyOf(PUBLISHER.publicKey(), 200));
    assertThatThrownBy(() -> KeyFiles.read(folder)).hasMessageContainingAll("cut.asc", "cut short");
    assertThatThrownBy(
            () -> KeyFiles.read(station.write("big.asc", new byte[Keyring.MAX_BYTES + 1])))
        .hasMessageContaining("8 MiB");
  }

  @Test
  void theStoreKeepsNoSecretAndForgetsNoRevocation() throws IOException {
    GnuPg key = new GnuPg();
    TrustStore store = station.settings().build().trust().userStore();
    byte[] before = key.secretKey();
    key.revoke();
    store.add(Keyring.parse(key.publicKey()).certificates(), Set.of());
    store.add(Keyring.parse(before).certificates(), Set.of());
    Path file = store.fileOf(new Fingerprint(key.fingerprint));
    assertThat(KeyFiles.read(file).certificates())
        .singleElement()
        .matches(stored -> stored.validity().revoked());
    assertThat(Packets.parse(Files.readAllBytes(file)))
        .hasOnlyElementsOfType(PGPPublicKeyRing.class);
  }
}
