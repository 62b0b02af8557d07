package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.assertRefused;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.Fingerprint;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hosts, key servers and zip tools, each as its own documents describe it. */
class StandardsTest {
  private static final byte[] ONE = Zips.version("1");
  private static final byte[] TWO = Zips.version("2");

  @RegisterExtension final TestMachine station = new TestMachine();

  private long downloads() {
    return station.host.callsTo("/app.zip").stream().filter(call -> call.status == 200).count();
  }

  @Test
  void aBareRevocationCountsOnlyIfItsKeyMadeItAndThenStaysKnown() {
    GnuPg key = new GnuPg().withSubkey("never");
    station.announce(key);
    ArchiveSettingsBuilder settings =
        station.settings().trust(List.of(new Fingerprint(key.fingerprint)));
    URI url = station.host.publish(ONE, key.sign(ONE));
    run(settings, url);
    Consumer<byte[]> serve =
        answer ->
            key.fingerprints()
                .forEach(each -> station.keyServer.serve("/" + each.substring(24), answer));

    serve.accept(new GnuPg().revocation());
    assertThat(run(settings, url)).isEqualTo(ONE);
    serve.accept(key.revocation());

    assertRefused(settings, url, "revoked");
    assertRefused(settings.offline(true), url, "revoked");
  }

  @Test
  void aSignatureOfVersion5IsCalledThat() {
    byte[] packet = {(byte) 0xC2, 6, 5, 0, 22, 8, 0, 0};
    assertRefused(
        station.trusting(PUBLISHER), station.host.publish(ONE, packet), "version 5", "cannot read");
  }

  @Test
  void aRefusedArchiveWaitsInTheCacheForItsSignature() {
    ArchiveSettingsBuilder settings = station.trusting(PUBLISHER);
    URI url = station.host.publish(ONE, PUBLISHER.sign(ONE));
    run(settings, url);
    station.host.serve("/app.zip", TWO);

    assertRefused(settings, url, "signature");
    assertRefused(settings, url, "signature");
    assertThat(run(station.trusting(PUBLISHER).offline(true), url)).isEqualTo(ONE);
    station.host.serve("/app.zip.asc", PUBLISHER.sign(TWO));

    assertThat(run(settings, url)).isEqualTo(TWO);
    assertThat(downloads()).isEqualTo(2);
  }

  @Test
  void anArchiveThatIsPutBackWithItsOlderDateIsNoticed() {
    URI url = station.host.url("/app.zip");
    for (byte[] archive : List.of(TWO, ONE)) {
      String date =
          archive == TWO ? "Fri, 02 Jan 2026 00:00:00 GMT" : "Thu, 01 Jan 2026 00:00:00 GMT";
      station.host.on(
          "/app.zip",
          call -> {
            if (call.headers.containsKey("If-Modified-Since")) {
              call.head(304);
            } else {
              call.head(
                  200,
                  "Last-Modified: " + date,
                  "Content-Length: " + archive.length,
                  "Connection: close");
              call.send(archive);
            }
          });
      assertThat(run(station.settings(), url)).isEqualTo(archive);
    }
  }

  @ParameterizedTest
  @CsvSource({"?file=, false", "?X-Amz-Date=1&X-Amz-Signature=, true"})
  void aValidatorHoldsForItsQueryAloneButForAnySignatureInIt(String query, boolean reused) {
    for (int number = 1; number <= 2; number++) {
      String target = "/get" + query + number;
      station.host.serve("/get", ONE);
      run(
          station.settings(),
          station.host.on(
              "/app.zip", call -> call.head(302, "Location: " + target, "Content-Length: 0")));
    }
    assertThat(
            station.host.calls.stream().anyMatch(call -> call.headers.containsKey("If-None-Match")))
        .isEqualTo(reused);
  }

  @ParameterizedTest
  @CsvSource({
    "../../../x, /x",
    "/a/./b/../x, /a/x",
    "c//x, /a/c//x",
    "?v=2#part, /a/app.zip?v=2",
    "100%/x, /a/100%25/x",
    "http:x, /a/x"
  })
  void aRedirectResolvesByRfc3986(String location, String target) {
    URI url =
        station.host.on(
            "/a/app.zip",
            call ->
                call.head(
                    call.target.contains("?") ? 404 : 302,
                    "Location: " + location,
                    "Content-Length: 0"));
    assertNotFetched(station.settings().policy(ValidationPolicy.NONE), url, "404");
    assertThat(station.host.calls.get(1).target).isEqualTo(target);
  }

  @Test
  void aLookKeepsToRetryAfterAndAnOperatorDoesNot() {
    URI url = station.host.serve("/app.zip", ONE);
    run(station.settings(), url);
    station.host.on("/app.zip", call -> call.head(429, "Retry-After: 3600", "Content-Length: 0"));
    station.host.calls.clear();
    Archives archives = TestMachine.archives(station.settings().policy(ValidationPolicy.NONE), url);

    for (ReleaseChoice.Rule rule :
        List.of(
            ReleaseChoice.Rule.UNLESS_FAILED,
            ReleaseChoice.Rule.UNLESS_FAILED,
            ReleaseChoice.Rule.PUBLISHED)) {
      archives
          .obtain(
              new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE), ReleaseChoice.by(rule))
          .close();
    }

    assertThat(station.host.callsTo("/app.zip")).hasSize(2);
  }

  @Test
  void aRepeatedNameAndALinkedJarAreReadAsTheirMakerMeant() throws IOException {
    station.write(
        "make.py",
        """
        import zipfile
        with zipfile.ZipFile('app.zip', 'w') as zip:
            zip.writestr('LICENSE', 'first'); zip.writestr('LICENSE', 'the last'); zip.writestr('vendor/a-1.jar', 'code')
            link = zipfile.ZipInfo('lib/a.jar'); link.create_system = 19; link.external_attr = 0o120777 << 16
            zip.writestr(link, '../vendor/a-1.jar')
        """
            .getBytes(UTF_8));
    Tool.run(station.home, "python3 make.py");

    try (Archive archive =
        TestMachine.obtain(
            station.settings(),
            station.host.serve("/app.zip", Files.readAllBytes(station.home.resolve("app.zip"))))) {
      assertThat(archive.unpacked().resolve("LICENSE")).hasContent("the last");
      assertThat(archive.unpacked().resolve("lib/a.jar")).isSymbolicLink();
      assertThat(archive.classPath().get(1)).hasContent("code");
    }
  }
}
