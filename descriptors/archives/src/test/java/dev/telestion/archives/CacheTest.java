package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.assertRefused;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.testing.TestCa;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.FetchException;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CacheTest {
  private static final byte[] ONE = Zips.version("1");
  private static final byte[] TWO = Zips.version("2");

  @RegisterExtension final TestMachine station = new TestMachine();
  private final WebHost host = station.host;
  private final ArchiveSettingsBuilder settings = station.trusting(PUBLISHER);
  private final URI url = publish(ONE);

  private URI publish(byte[] archive) {
    return host.publish(archive, PUBLISHER.sign(archive));
  }

  private ArchiveSettingsBuilder offline() {
    return station.trusting(PUBLISHER).offline(true);
  }

  private Optional<byte[]> lastStarted(ArchiveSettingsBuilder today) {
    try {
      return Optional.of(
          run(
              TestMachine.archives(today)
                  .obtain(
                      new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE),
                      ReleaseChoice.otherThan(Set.of("another"), ""))));
    } catch (FetchException none) {
      return Optional.empty();
    }
  }

  @Test
  void eachStartRevalidatesAndOnlyANewVersionIsDownloaded() {
    run(settings, url);
    assertThat(run(settings, url)).isEqualTo(ONE);
    assertThat(run(settings, publish(TWO))).isEqualTo(TWO);
    assertThat(host.callsTo("/app.zip"))
        .extracting(call -> call.status)
        .containsExactly(200, 304, 200);
  }

  @Test
  void aDateRevalidatesAndANewSignatureExposesOneThatMisleads() {
    String date = "Sat, 01 Mar 2025 10:00:00 GMT";
    AtomicReference<byte[]> body = new AtomicReference<>(ONE);
    host.on("/app.zip", call -> serveDated(call, date, body.get()));
    run(settings, url);
    run(settings, url);
    body.set(TWO);
    host.serve("/app.zip.asc", PUBLISHER.sign(TWO));
    assertThat(run(settings, url)).isEqualTo(TWO);
    assertThat(host.callsTo("/app.zip"))
        .extracting(call -> call.status)
        .containsExactly(200, 304, 200, 304, 200, 200);
  }

  private static void serveDated(WebHost.Call call, String date, byte[] body) throws IOException {
    if (date.equals(call.headers.get("If-Modified-Since"))) {
      call.head(304);
    } else {
      call.head(200, "Last-Modified: " + date);
      call.send(body);
    }
  }

  @Test
  void validatorsGoOnlyToTheRedirectTargetThatGaveThem() {
    String date = "Sat, 01 Mar 2025 10:00:00 GMT";
    host.on("/1.zip", call -> serveDated(call, date, ONE));
    host.on("/2.zip", call -> serveDated(call, date, TWO));
    run(station.settings(), host.on("/latest.zip", call -> call.head(302, "Location: /1.zip")));
    assertThat(
            run(
                station.settings(),
                host.on("/latest.zip", call -> call.head(302, "Location: /2.zip"))))
        .isEqualTo(TWO);
  }

  @Test
  void theCachedCopyRunsWithoutARetryWhenTheHostFails() throws IOException {
    run(settings, url);
    settings.downloadRetry(Duration.ofMinutes(10));
    publish(TWO);
    host.on("/app.zip.asc", call -> call.head(401));
    assertThat(run(settings, url)).isEqualTo(ONE);
    host.on("/app.zip", call -> call.head(503));
    assertThat(run(settings, url)).isEqualTo(ONE);
    host.on("/app.zip", WebHost.Call::stall);
    assertThat(run(settings, url)).isEqualTo(ONE);
    host.close();
    assertThat(run(settings, url)).isEqualTo(ONE);
  }

  @Test
  void aSignedCopyOutlastsTheHostsCertificate() {
    URI secure = station.newHost(true).publish(ONE, PUBLISHER.sign(ONE));
    run(station.trusting(PUBLISHER).caCertificates(List.of(TestCa.CERTIFICATE)), secure);
    assertThat(run(settings, secure)).isEqualTo(ONE);
  }

  @Test
  void anArchiveThatWasWithdrawnDoesNotRun() {
    run(settings, url);
    host.on("/app.zip", call -> call.head(410));
    assertNotFetched(settings, url, "410", "--offline");
  }

  @Test
  void offlineMakesNoRequestAndAppliesTodaysTrust() throws IOException {
    assertNotFetched(offline(), url, "--offline", "telestion fetch");
    assertThat(host.calls).isEmpty();
    run(settings, url);
    host.calls.clear();
    assertThat(run(offline(), url)).isEqualTo(ONE);
    assertRefused(station.trusting(STRANGER).offline(true), url, "unknown signer");
    assertNotFetched(station.settings().offline(true), url, "not in the cache");
    assertThat(host.calls).isEmpty();
    assertThat(station.keyServer.calls).isEmpty();
    host.close();
    assertRefused(station.trusting(STRANGER), url, "unknown signer", "cached copy");
  }

  @Test
  void aRefusedUpdateLeavesTheGoodCopy() {
    TestMachine.obtain(settings, url).close();
    assertRefused(settings, host.publish(TWO, PUBLISHER.sign(ONE)), "changed");
    assertThat(run(offline(), url)).isEqualTo(ONE);
  }

  @Test
  void theLastVersionThatStartedIsKeptThroughNewerOnesThatDidNot() throws IOException {
    assertThat(lastStarted(settings)).isEmpty();
    run(settings, url);
    TestMachine.obtain(settings, publish(TWO)).close();
    TestMachine.obtain(settings, publish(Zips.version("3"))).close();
    host.calls.clear();
    assertThat(lastStarted(settings)).contains(ONE);
    assertThat(lastStarted(station.trusting(STRANGER))).isEmpty();
    assertThat(host.calls).isEmpty();
    assertThat(station.cacheFiles())
        .filteredOn(file -> file.toString().endsWith(".zip"))
        .hasSize(2);

    Files.write(stored(Zips.version("3")), TWO);
    assertThat(run(offline(), url)).isEqualTo(ONE);
  }

  @Test
  void anyDamagedFileIsFetchedAgain() throws IOException {
    station.announce(PUBLISHER);
    run(station.settings(), url);
    for (Path file : station.cacheFiles()) {
      for (byte[] damage : List.of(new byte[0], TWO)) {
        Files.write(file, damage);
        assertThat(run(station.settings(), url)).as("%s", file).isEqualTo(ONE);
        assertThat(run(station.settings().offline(true), url)).as("%s", file).isEqualTo(ONE);
      }
    }
  }

  @Test
  void pruningKeepsWhatIsOpenAndAnOpenArchiveOutlivesItsEntry() throws IOException {
    CacheInventory inventory = new CacheInventory(new Cache(station.cache));
    run(station.settings(), host.serve("/other.zip", TWO));
    Archive open = TestMachine.obtain(settings, url);
    assertThat(inventory.prune(item -> true))
        .extracting(CacheInventory.Item::url)
        .containsExactly(host.url("/other.zip").toString());
    run(settings, publish(TWO));
    assertThat(run(open)).isEqualTo(ONE);
    assertThat(lastStarted(settings)).contains(ONE);
    assertThat(inventory.prune(item -> true)).hasSize(1);
    assertThat(inventory.list()).isEmpty();
  }

  @Test
  void manyThreadsShareOneEntry() {
    List<CompletableFuture<byte[]>> runs =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> run(settings, url), work -> new Thread(work).start()))
            .toList();
    assertThat(runs).allSatisfy(each -> assertThat(each.join()).isEqualTo(ONE));
  }

  @Test
  void aStockFactorysFolderOpensWithItsSignaturesAndKeys() throws IOException {
    String keyUrl =
        "http://pool.example.org:11371/pks/lookup?op=get&search=0x"
            + PUBLISHER.fingerprint.substring(24);
    Map.of(url.toString(), ONE, url + ".asc", PUBLISHER.sign(ONE), keyUrl, PUBLISHER.publicKey())
        .forEach((name, bytes) -> station.write("stock/" + URLEncoder.encode(name, UTF_8), bytes));
    station.properties.put(
        "vertx.httpServiceFactory.cacheDir", station.home.resolve("stock").toString());
    assertRefused(station.trusting(STRANGER).offline(true), url, "unknown signer");
    assertThat(run(station.settings().policy(ValidationPolicy.MANDATORY).offline(true), url))
        .isEqualTo(ONE);
    assertThat(run(station.settings(), publish(TWO))).isEqualTo(TWO);
    assertThat(new CacheInventory(new Cache(station.home.resolve("stock"))).prune(item -> true))
        .hasSize(2);
    assertNotFetched(offline(), url, "no intact copy");
  }

  @Test
  void aCacheThatCannotBeWrittenIsNamedAndStopsNoLocalArchive() {
    ArchiveSettingsBuilder blocked = station.settings().cacheDir(station.write("file", ONE));
    assertNotFetched(blocked, url, "--cache-dir");
    assertThat(
            run(
                TestMachine.archives(blocked)
                    .obtain(
                        new ArchiveLocation.Local(
                            station.home.resolve("file"), ArchiveLocation.Demand.NONE),
                        TestMachine.PUBLISHED)))
        .isEqualTo(ONE);
  }

  @Test
  void longUrlsThatDifferOnlyAtTheirEndStayApart() {
    String path = "/" + "%C3%A4".repeat(100);
    run(station.settings(), host.serve(path + "1.zip", ONE));
    run(station.settings(), host.serve(path + "2.zip", TWO));
    assertThat(run(station.settings().offline(true), host.url(path + "1.zip"))).isEqualTo(ONE);
  }

  @Test
  void aWriteToTheStoreDoesNotReachAnArchiveThatHasPassed() throws IOException {
    try (Archive downloaded = TestMachine.obtain(settings, url);
        Archive cached = TestMachine.obtain(offline(), url)) {
      Files.write(stored(ONE), TWO);
      assertThat(downloaded.file()).hasBinaryContent(ONE);
      assertThat(cached.file()).hasBinaryContent(ONE);
    }
  }

  @Test
  void whatAServiceWritesToItsFilesDoesNotReachTheNextLauncher() throws IOException {
    try (Archive archive = TestMachine.obtain(settings, url)) {
      Files.writeString(archive.unpacked().resolve("version.txt"), "changed");
      Files.writeString(archive.unpacked().resolve("added.txt"), "added");
      Files.write(archive.file(), TWO);
      try (Archive next = TestMachine.obtain(offline(), url)) {
        assertThat(next.unpacked().resolve("version.txt")).hasContent("1");
        assertThat(next.unpacked().resolve("added.txt")).doesNotExist();
      }
    }
  }

  private Path stored(byte[] archive) throws IOException {
    String name = HashedFile.sha256Of(archive) + ".zip";
    return station.cacheFiles().stream()
        .filter(file -> file.endsWith(name))
        .findAny()
        .orElseThrow();
  }

  @Test
  void aStockFactorysFolderOpensWithAKeyFromKeybase() {
    String keyUrl =
        "https://keybase.example.org/fetch.json?pgp_key_ids=" + PUBLISHER.fingerprint.substring(24);
    byte[] answer =
        JsonObject.of("keys", List.of(Map.of("bundle", new String(PUBLISHER.publicKey(), UTF_8))))
            .encode()
            .getBytes(UTF_8);
    Map.of(url.toString(), ONE, url + ".asc", PUBLISHER.sign(ONE), keyUrl, answer)
        .forEach((name, bytes) -> station.write("stock/" + URLEncoder.encode(name, UTF_8), bytes));
    try (Archive archive =
        TestMachine.obtain(
            station.settings().cacheDir(station.home.resolve("stock")).offline(true), url)) {
      assertThat(archive.signer()).isEqualTo(PUBLISHER.fingerprint);
    }
  }

  @Test
  void aWriteToTheStoreDoesNotReachALargeArchiveThatRuns() throws IOException {
    byte[] large = Zips.large(17 << 20, 1);
    try (Archive downloaded = TestMachine.obtain(settings, publish(large));
        Archive again = TestMachine.obtain(offline(), url)) {
      Files.write(stored(large), new byte[] {1, 2, 3}, StandardOpenOption.WRITE);
      assertThat(List.of(downloaded, again))
          .allSatisfy(
              archive ->
                  assertThat(HashedFile.read(archive.file()).sha256())
                      .isEqualTo(HashedFile.sha256Of(large)));
    }
  }

  @Test
  void aDamagedIndexDoesNotCostTheLastGoodVersion() throws IOException {
    run(settings, url);
    Files.writeString(stored(ONE).resolveSibling("index"), "current.sha2\0\0\0\0");
    TestMachine.obtain(settings, publish(TWO)).close();
    assertThat(lastStarted(settings)).contains(ONE);
  }

  @Test
  void aSignInPageLeavesTheCachedCopyRunning() {
    run(settings, url);
    Stream.of("/app.zip", "/app.zip.asc")
        .forEach(path -> host.serve(path, "\n<!DOCTYPE html><p>Sign in".getBytes(UTF_8)));
    try (Archive archive = TestMachine.obtain(settings, url)) {
      assertThat(archive.sha256()).isEqualTo(HashedFile.sha256Of(ONE));
      assertThat(archive.selection().hostProblem()).contains("HTML page");
    }
  }
}
