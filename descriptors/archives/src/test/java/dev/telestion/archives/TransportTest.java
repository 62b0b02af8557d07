package dev.telestion.archives;

import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestCa;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.transport.DownloadRequest;
import dev.telestion.archives.transport.Transport;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Folders;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TransportTest {
  private static final byte[] ZIP = Zips.large(300_000, 1);
  private static final String STOCK = "vertx.httpServiceFactory.";

  @RegisterExtension final TestMachine station = new TestMachine();
  private final WebHost host = station.host;

  private ArchiveSettingsBuilder withCa() {
    return station.settings().caCertificates(List.of(TestCa.CERTIFICATE));
  }

  private static List<String> logins(WebHost host) {
    return host.calls.stream().map(call -> call.headers.get("Authorization")).distinct().toList();
  }

  @Test
  void certificatesAndHostNamesAreVerified() {
    URI url = station.newHost(true).publish(ZIP, null);
    URI otherName = URI.create(url.toString().replace("127.0.0.1", "localhost"));
    assertNotFetched(
        station.settings().downloadRetry(Duration.ofSeconds(30)), url, "certificate", "--ca-cert");
    assertNotFetched(withCa(), otherName, "certificate", "localhost");
    assertThat(run(withCa(), url)).isEqualTo(ZIP);
    assertThat(run(station.settings().insecure(true), otherName)).isEqualTo(ZIP);
    assertNotFetched(station.settings(), otherName, "certificate");
    station.properties.put(STOCK + "httpsClientOptions", "{\"connectTimeout\": 20000}");
    assertNotFetched(station.settings(), url, "certificate");
    assertNotFetched(withCa(), otherName, "certificate", "localhost");
    assertThat(run(withCa(), url)).isEqualTo(ZIP);
    station.properties.put(STOCK + "httpsClientOptions", "{\"trustAll\": true}");
    assertThat(run(station.settings(), otherName)).isEqualTo(ZIP);
  }

  @Test
  void aCaFileIsReadAsSavedOrNamedAsBad() throws IOException {
    URI url = station.newHost(true).publish(ZIP, null);
    String pem = Files.readString(TestCa.CERTIFICATE);
    Path saved =
        station.write("ca.pem", ("\ufeffOur CA\n" + pem).replace("\n", "\r\n").getBytes(UTF_16LE));
    assertThat(run(station.settings().caCertificates(List.of(saved)), url)).isEqualTo(ZIP);
    Path bad = station.write("bad.pem", "no".getBytes(UTF_8));
    assertThatThrownBy(() -> run(station.settings().caCertificates(List.of(bad)), url))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("bad.pem");
  }

  @Test
  void sixteenRedirectsAreFollowedAndNoMore() {
    host.serve("/0", ZIP);
    int[] statuses = {301, 302, 303, 307, 308};
    for (int i = 1; i <= 17; i++) {
      int next = i - 1;
      host.on("/" + i, call -> call.head(statuses[next % 5], "Location: " + next));
    }
    assertThat(run(station.settings(), host.url("/16"))).isEqualTo(ZIP);
    assertNotFetched(station.settings(), host.url("/17"), "more than 16 redirects");
  }

  @Test
  void aRedirectKeepsItsEncodingAndGainsWhatItLacks() {
    host.serve("/a%2Fb/gr%C3%BC%C3%9F%20dich.zip", ZIP);
    URI url =
        host.on(
            "/a%2Fb/go",
            call ->
                call.head(
                    302,
                    call.target.contains("?")
                        ? "Location: grüß dich.zip?k=%2B#part"
                        : "Location: ?again"));
    assertThat(run(station.settings(), url)).isEqualTo(ZIP);
    assertThat(host.callsTo("/a%2Fb/gr%C3%BC%C3%9F%20dich.zip?k=%2B")).hasSize(1);
  }

  @Test
  void aRedirectNeverLeadsFromHttpsToHttpOrAwayFromTheWeb() {
    URI plain = host.publish(ZIP, null);
    WebHost secure = station.newHost(true);
    assertNotFetched(
        withCa(),
        secure.on("/a.zip", call -> call.head(302, "Location: " + plain)),
        "https to http");
    assertThat(host.calls).isEmpty();
    assertNotFetched(
        withCa(),
        secure.on(
            "/b.zip", call -> call.head(302, "Location: " + station.write("b.zip", ZIP).toUri())),
        "not an http");
  }

  @Test
  void aLoginGoesToItsOriginAloneAndNeverToTheKeyServer() {
    WebHost front = station.newHost(true);
    WebHost store = station.newHost(true);
    URI url = front.publish(ZIP, GnuPg.PUBLISHER.sign(ZIP));
    front.on("/app.zip", call -> call.head(307, "Location: " + store.serve("/blob", ZIP)));
    front.serve("/key", GnuPg.PUBLISHER.publicKey());
    station.environment.put("TELESTION_AUTH_PASSWORD", "pä:ss");
    ArchiveSettingsBuilder settings =
        withCa().authUser("ops").keyserver(front.url("/key?") + "%016X");

    assertThat(run(settings, url)).isEqualTo(ZIP);
    assertThat(front.calls)
        .hasSize(3)
        .allSatisfy(
            call ->
                assertThat(call.headers.get("Authorization"))
                    .isEqualTo(call.target.startsWith("/key") ? null : "Basic b3BzOnDDpDpzcw=="));
    assertThat(logins(store)).containsOnlyNulls();
  }

  @Test
  void aLoginNeverGoesOverPlainHttp() {
    station.environment.put("TELESTION_AUTH_TOKEN", "hunter2");
    host.on("/app.zip", call -> call.head(401));
    URI url =
        URI.create(host.url("/app.zip?key=hunter2").toString().replace("//", "//ops:hunter2@"));
    assertThatThrownBy(() -> run(station.settings(), url))
        .hasMessageContainingAll("401", "only over https")
        .hasMessageNotContaining("hunter2");
    assertThat(logins(host)).containsOnlyNulls();
  }

  @Test
  void withSeveralHostsTheLoginsOriginMustBeGiven() {
    station.environment.put("TELESTION_AUTH_TOKEN", "t0ken\n");
    WebHost first = station.newHost(true);
    WebHost second = station.newHost(true);
    URI[] urls = {first.publish(ZIP, null), second.publish(ZIP, null)};
    assertThatThrownBy(
            () ->
                TestMachine.archives(withCa(), urls)
                    .obtain(
                        new ArchiveLocation.Remote(urls[0], ArchiveLocation.Demand.NONE),
                        TestMachine.PUBLISHED))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--auth-origin");

    Archives archives =
        TestMachine.archives(withCa().authOrigins(List.of(Origin.of(urls[1]))), urls);
    Stream.of(urls)
        .forEach(
            url ->
                run(
                    archives.obtain(
                        new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE),
                        TestMachine.PUBLISHED)));
    assertThat(logins(first)).containsOnlyNulls();
    assertThat(logins(second)).containsExactly("Bearer t0ken");
  }

  @Test
  void aLoginInTheUrlIsUsedAndStaysOutOfTheCache() throws IOException {
    WebHost secure = station.newHost(true);
    secure.publish(ZIP, null);
    run(
        withCa(),
        URI.create(
            secure
                .url("/app.zip?key=hunter2" + "2".repeat(500))
                .toString()
                .replace("//", "//ops:hunter2%40+@")));
    assertThat(logins(secure))
        .containsExactly(Login.basic("ops", "hunter2@+").headers().get("Authorization"));
    for (Path file : station.cacheFiles()) {
      assertThat(file + Files.readString(file, ISO_8859_1)).doesNotContain("hunter2");
    }
  }

  @Test
  void plainFilesCanBeReadWithAnExtraLogin() throws Exception {
    WebHost secure = station.newHost(true);
    URI url = secure.serve("/a.sha1", ZIP);
    try (Transport transport =
        TestMachine.archives(withCa())
            .forRepositories(
                List.of(), Map.of(Origin.of(url), Login.bearer("b")), origin -> Optional.empty())
            .openTransport(/* inBackground= */ false)) {
      assertThat(transport.read(DownloadRequest.of(url, ZIP.length))).isEqualTo(ZIP);
    }
    assertThat(logins(secure)).containsExactly("Bearer b");
  }

  @Test
  void aBodyNeedsNeitherTypeNorLength() {
    byte[] large = Zips.large(5_000_000, 2);
    URI url =
        host.on(
            "/app.zip",
            call -> {
              call.send("HTTP/1.0 200 OK\r\n\r\n".getBytes(UTF_8));
              call.send(large);
            });
    assertThat(run(station.settings(), url)).isEqualTo(large);
  }

  @Test
  void aConnectionServesOneLargeResponseAfterAnother() throws Exception {
    byte[] large = Zips.large(5_000_000, 4);
    URI url =
        host.on(
            "/a",
            call -> {
              for (String hints : List.of("", "HTTP/1.1 103 Early Hints\r\n\r\n", "")) {
                call.send(
                    (hints + "HTTP/1.1 200 OK\r\nContent-Length: " + large.length + "\r\n\r\n")
                        .getBytes(UTF_8));
                call.send(large);
                call.awaitNextRequest();
              }
            });
    try (Transport transport =
        TestMachine.archives(station.settings()).openTransport(/* inBackground= */ false)) {
      for (int i = 0; i < 3; i++) {
        assertThat(transport.read(DownloadRequest.of(url, large.length))).isEqualTo(large);
      }
    }
  }

  @Test
  void manyDownloadsLeaveNoThreadOrFileOpen() throws IOException {
    URI url = host.publish(ZIP, GnuPg.PUBLISHER.sign(ZIP));
    ArchiveSettingsBuilder settings = station.trusting(GnuPg.PUBLISHER);
    run(settings, url);
    int before = Folders.list(Path.of("/proc/self/fd")).size();
    for (int i = 0; i < 60; i++) {
      run(settings, url);
    }
    await().until(() -> Folders.list(Path.of("/proc/self/fd")).size() < before + 10);
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(
                        thread -> thread.getName().matches("telestion-(keys|signature|digest)")));
  }
}
