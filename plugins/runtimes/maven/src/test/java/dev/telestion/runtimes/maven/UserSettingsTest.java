package dev.telestion.runtimes.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonatype.plexus.components.cipher.DefaultPlexusCipher;
import org.sonatype.plexus.components.cipher.PlexusCipherException;

/** Reads settings only: no repository is contacted. */
class UserSettingsTest {
  @TempDir Path home;

  private UserSettings settings(String content) throws IOException {
    Files.writeString(
        Files.createDirectories(home.resolve(".m2")).resolve("settings.xml"),
        "\uFEFF<settings>" + content + "</settings>");
    return new UserSettings(Map.of("HOME", home.toString()));
  }

  @Test
  void theDefaultIsMavenCentralOverHttpsOrItsMirror() throws IOException {
    assertThat(new UserSettings(Map.of("HOME", home.toString())).repositories(List.of()))
        .singleElement()
        .matches(central -> central.id().equals("central") && Origin.of(central.url()).https());
    assertThat(
            settings(
                    "<mirrors><mirror><id>m</id><mirrorOf>central</mirrorOf><url>https://localhost/m</url></mirror></mirrors>")
                .repositories(List.of()))
        .containsExactly(new Repository("m", URI.create("https://localhost/m/")));
  }

  @Test
  void anEncryptedLoginIsFoundThroughAProfilesRepository()
      throws IOException, PlexusCipherException {
    DefaultPlexusCipher cipher = new DefaultPlexusCipher();
    UserSettings settings =
        settings(
            "<servers><server><id>club</id><username>op</username><password>"
                + cipher.encryptAndDecorate("hunter2", "master")
                + "</password></server></servers>"
                + "<profiles><profile><id>p</id><repositories><repository><id>club</id><url>https://localhost/r/</url></repository></repositories></profile></profiles>");
    Files.writeString(
        home.resolve(".m2/settings-security.xml"),
        "<settingsSecurity><master>"
            + cipher.encryptAndDecorate("master", "settings.security")
            + "</master></settingsSecurity>");
    assertThat(settings.login(settings.repositories(List.of("https://localhost/r")).get(0)))
        .isEqualTo(Map.of(new Origin(true, "localhost", 443), Login.basic("op", "hunter2")));
  }

  @Test
  void aProxyServesBothSchemesExceptForItsExemptHosts() throws IOException {
    UserSettings settings =
        settings(
            "<proxies><proxy><host>127.0.0.1</host><port>3128</port><username>u</username><nonProxyHosts>*.lan|localhost</nonProxyHosts></proxy></proxies>");
    assertThat(
            settings
                .proxyFor(new Origin(true, "repo.example", 443))
                .map(proxy -> proxy.getUsername() + proxy.getPort()))
        .contains("u3128");
    assertThat(settings.proxyFor(new Origin(false, "repo.lan", 80))).isEmpty();
  }
}
