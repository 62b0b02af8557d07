package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.assertRefused;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.common.Folders;
import dev.telestion.common.RefusedException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrustPolicyTest {
  private static final byte[] ONE = Zips.version("1");
  private static final byte[] TWO = Zips.version("2");

  @RegisterExtension final TestMachine station = new TestMachine();
  private final WebHost host = station.host;

  private ArchiveSettingsBuilder trustingFingerprint(GnuPg key) {
    return station.settings().trust(List.of(new Fingerprint(key.fingerprint)));
  }

  @Test
  void anUnsignedArchiveRunsUntilAKeyIsTrusted() {
    URI url = host.publish(ONE, null);
    assertThat(run(station.settings(), url)).isEqualTo(ONE);
    assertRefused(station.trusting(PUBLISHER), url, "no signature", "mandatory");
    assertRefused(station.settings().policy(ValidationPolicy.MANDATORY), url, "no signature");
    assertThat(run(station.trusting(PUBLISHER).policy(ValidationPolicy.VERIFY), url))
        .isEqualTo(ONE);
  }

  @Test
  void policyNoneAsksForNoSignatureAndKeepsTheOneThereIs() {
    URI url = host.publish(ONE, PUBLISHER.sign(ONE));
    run(station.trusting(PUBLISHER), url);
    host.calls.clear();
    assertThat(run(station.trusting(STRANGER).policy(ValidationPolicy.NONE), url)).isEqualTo(ONE);
    assertThat(host.calls).extracting(call -> call.target).containsExactly("/app.zip");
    assertThat(run(station.trusting(PUBLISHER).offline(true), url)).isEqualTo(ONE);
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 404, 410})
  void theSigFileIsTriedNextWithTheQueryBehindIt(int status) {
    host.publish(ONE, null);
    host.on("/app.zip.asc", call -> call.head(status));
    host.serve("/app.zip.sig", PUBLISHER.sign(ONE, "20250310", "-b"));
    try (Archive archive =
        TestMachine.obtain(station.trusting(PUBLISHER), host.url("/app.zip?token=a%2Fb"))) {
      assertThat(archive.signer()).isEqualTo(PUBLISHER.fingerprint);
      assertThat(archive.sha256()).isEqualTo(HashedFile.sha256Of(ONE));
    }
    assertThat(host.calls)
        .extracting(call -> call.target)
        .containsExactlyInAnyOrder(
            "/app.zip?token=a%2Fb", "/app.zip.asc?token=a%2Fb", "/app.zip.sig?token=a%2Fb");
  }

  @ParameterizedTest
  @ValueSource(ints = {204, 304, 400, 401, 429, 500})
  void noOtherAnswerMeansUnsigned(int status) {
    URI url = host.publish(ONE, null);
    host.on("/app.zip.asc", call -> call.head(status));
    assertNotFetched(station.settings(), url, "signature", "" + status);
  }

  @Test
  void aMissingArchiveIsReportedAsMissingAndNotAsUnsigned() {
    assertNotFetched(station.trusting(PUBLISHER), host.url("/gone.zip"), "404");
  }

  @Test
  void withTrustedKeysTheKeyServerCountsForNothing() {
    station.announce(STRANGER);
    URI url = host.publish(ONE, STRANGER.sign(ONE));
    assertRefused(station.trusting(PUBLISHER), url, STRANGER.fingerprint, "--trust");
    assertThat(station.keyServer.calls).isEmpty();
    assertRefused(trustingFingerprint(PUBLISHER), url, STRANGER.fingerprint);
  }

  @Test
  void aStrangerUnknownToTheKeyServerIsRefusedAsWell() {
    station.announce(PUBLISHER);
    assertRefused(
        trustingFingerprint(PUBLISHER),
        host.publish(ONE, STRANGER.sign(ONE)),
        STRANGER.fingerprint);
  }

  @Test
  void aTrustedFingerprintGetsItsKeyByThePrimaryIdAndLearnsOfItsRevocationForGood() {
    GnuPg key = new GnuPg("ed25519", "cert", "never").withSubkey("never");
    String path = "/" + key.fingerprint.substring(24);
    byte[] original = key.publicKey();
    station.keyServer.serve(path, original);
    URI url = host.publish(ONE, key.sign(ONE));
    assertThat(run(trustingFingerprint(key), url)).isEqualTo(ONE);
    assertThat(run(trustingFingerprint(key).offline(true), url)).isEqualTo(ONE);

    key.revoke();
    station.keyServer.serve(path, key.publicKey());
    assertRefused(trustingFingerprint(key), url, "revoked");
    station.keyServer.serve(path, original);
    assertRefused(trustingFingerprint(key), url, "revoked");
    assertRefused(trustingFingerprint(key).offline(true), url, "revoked");
  }

  @Test
  void aCachedKeyDoesWhenTheKeyServerIsDown() throws IOException {
    station.announce(PUBLISHER);
    run(station.settings(), host.publish(ONE, PUBLISHER.sign(ONE)));
    station.keyServer.close();
    assertThat(run(station.settings(), host.publish(TWO, PUBLISHER.sign(TWO)))).isEqualTo(TWO);
  }

  @Test
  void theKeyServerMayAnswerInKeybasesJson() {
    JsonObject answer =
        JsonObject.of(
            "keys",
            JsonArray.of(JsonObject.of("bundle", new String(PUBLISHER.publicKey(), UTF_8))));
    station.keyServer.serve("/fetch%20key", answer.toBuffer().getBytes());
    ArchiveSettingsBuilder settings =
        station.settings().keyserver(station.keyServer.url("/fetch%20key") + "?id=%016X");
    assertThat(run(settings, host.publish(ONE, PUBLISHER.sign(ONE)))).isEqualTo(ONE);
    assertThat(station.keyServer.calls.get(0).target)
        .endsWith("?id=" + PUBLISHER.fingerprint.substring(24));
  }

  @Test
  void aKeyThatCannotBeHadIsAFailureToFetch() {
    URI url = host.publish(ONE, PUBLISHER.sign(ONE));
    assertNotFetched(station.settings(), url, PUBLISHER.fingerprint, "404", "--trust");
    station.keyServer.serve("/" + PUBLISHER.fingerprint.substring(24), STRANGER.publicKey());
    assertNotFetched(trustingFingerprint(PUBLISHER), url, "does not hold that key");
  }

  @Test
  void theFirstSignerIsRememberedQueryAsideUntilItIsForgotten() throws IOException {
    station.announce(PUBLISHER);
    station.announce(STRANGER);
    run(station.settings(), host.publish(ONE, PUBLISHER.sign(ONE)));
    URI withQuery = host.url("/app.zip?token=hunter2");
    host.publish(TWO, null);
    assertRefused(station.settings(), withQuery, "signed before", PUBLISHER.fingerprint);
    URI url = host.publish(TWO, STRANGER.sign(TWO));
    new CacheInventory(new Cache(station.cache)).prune(item -> true);
    assertRefused(
        station.settings(),
        withQuery,
        STRANGER.fingerprint,
        PUBLISHER.fingerprint,
        "trust forget " + url + "'");

    assertThat(new Cache(station.cache).signers().forget(withQuery)).isTrue();
    assertThat(run(station.settings(), url)).isEqualTo(TWO);
  }

  @Test
  void trustedKeysMayTakeTurnsAtOneUrl() {
    run(station.trusting(PUBLISHER, STRANGER), host.publish(ONE, PUBLISHER.sign(ONE)));
    assertThat(run(station.trusting(PUBLISHER, STRANGER), host.publish(TWO, STRANGER.sign(TWO))))
        .isEqualTo(TWO);
  }

  @Test
  void anOlderSignatureIsADowngradeOnceANewerVersionHasStarted() {
    URI url = host.publish(TWO, PUBLISHER.sign(TWO, "20250601", "-b"));
    TestMachine.obtain(station.trusting(PUBLISHER), url).close();
    assertThat(run(station.trusting(PUBLISHER), host.publish(ONE, PUBLISHER.sign(ONE))))
        .isEqualTo(ONE);
    run(station.trusting(PUBLISHER), host.publish(TWO, PUBLISHER.sign(TWO, "20250601", "-b")));

    host.publish(ONE, PUBLISHER.sign(ONE));
    assertRefused(station.trusting(PUBLISHER), url, "--allow-downgrade", "2025-06-01");
    assertRefused(station.trusting(PUBLISHER), host.url("/app.zip?token=new"), "--allow-downgrade");
    assertThat(run(station.trusting(PUBLISHER), host.url("/app.zip?name=other"))).isEqualTo(ONE);
    assertThat(run(station.trusting(PUBLISHER).allowDowngrade(true), url)).isEqualTo(ONE);
    assertThat(run(station.trusting(PUBLISHER), url)).isEqualTo(ONE);
  }

  @Test
  void aPinNeedsNoSignatureAndOnceCachedNoNetwork() {
    URI url = host.publish(ONE, null);
    Archives archives = TestMachine.archives(station.trusting(PUBLISHER));
    ArchiveLocation pinned =
        new ArchiveLocation.Remote(url, new ArchiveLocation.Demand(HashedFile.sha256Of(ONE), null));
    assertThatThrownBy(
            () ->
                archives.obtain(
                    new ArchiveLocation.Remote(
                        url, new ArchiveLocation.Demand(HashedFile.sha256Of(TWO), null)),
                    TestMachine.PUBLISHED))
        .isInstanceOf(RefusedException.class)
        .hasMessageContainingAll(HashedFile.sha256Of(ONE), HashedFile.sha256Of(TWO));
    assertThat(run(archives.obtain(pinned, TestMachine.PUBLISHED))).isEqualTo(ONE);
    run(
        archives.obtain(
            new ArchiveLocation.Remote(
                host.publish(TWO, PUBLISHER.sign(TWO)), ArchiveLocation.Demand.NONE),
            TestMachine.PUBLISHED));
    host.calls.clear();
    assertThat(run(archives.obtain(pinned, TestMachine.PUBLISHED))).isEqualTo(ONE);
    assertThat(host.calls).isEmpty();
  }

  @Test
  void oversizedSignaturesKeysAndArchivesAreRefusedByName() {
    URI url = host.publish(ONE, new byte[SignatureFile.MAX_BYTES + 1]);
    assertRefused(station.settings(), url, "1 MiB");
    station.keyServer.on(
        "/" + PUBLISHER.fingerprint.substring(24),
        call -> call.head(200, "Content-Length: " + (Keyring.MAX_BYTES + 1)));
    assertRefused(station.settings(), host.publish(ONE, PUBLISHER.sign(ONE)), "8 MiB");
    host.publish(ONE, null);
    assertThat(run(station.settings().maxArchiveSize((long) ONE.length), url)).isEqualTo(ONE);
    assertRefused(
        station.settings().maxArchiveSize(ONE.length - 1L).offline(true),
        url,
        "--max-archive-size");
    host.on(
        "/app.zip",
        call -> {
          call.head(200);
          while (true) {
            call.send(new byte[8192]);
          }
        });
    assertRefused(station.settings().maxArchiveSize(1L << 20), url, "1 MiB", "--max-archive-size");
  }

  @Test
  void aDoomedDownloadIsNotSeenThrough() {
    URI url = host.publish(ONE, STRANGER.sign(ONE));
    host.on(
        "/app.zip",
        call -> {
          call.head(200);
          while (true) {
            call.send(new byte[1]);
          }
        });
    assertRefused(station.trusting(PUBLISHER), url, "unknown signer");
  }

  @Test
  void aLocalArchiveMeetsThePolicyAndRunsAsItPassed() throws IOException {
    Path file = station.write("app.zip", ONE);
    ArchiveLocation location = new ArchiveLocation.Local(file, ArchiveLocation.Demand.NONE);
    Archives archives =
        new Archives(
            station.trusting(PUBLISHER).build(),
            List.of(),
            () -> {
              throw new AssertionError("Vert.x is not needed");
            },
            TestMachine.CLOCK);
    assertThatThrownBy(() -> archives.obtain(location, TestMachine.PUBLISHED))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("no signature");
    station.write("app.zip.asc", PUBLISHER.sign(ONE));
    Archive archive = archives.obtain(location, TestMachine.PUBLISHED);
    Files.write(file, TWO);
    assertThat(run(archive)).isEqualTo(ONE);
    assertThatThrownBy(() -> archives.obtain(location, TestMachine.PUBLISHED))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("changed");
    assertThat(Folders.list(station.cache.resolve("in-use"))).isEmpty();
  }

  @Test
  void aFileThatIsNoZipCanBeHeldToTheSameRules() {
    byte[] pom = "<project/>".getBytes(UTF_8);
    URI url = host.publish(pom, PUBLISHER.sign(pom));
    assertRefused(station.trusting(PUBLISHER), url, "not a readable zip");
    assertThat(
            run(
                TestMachine.archives(station.trusting(PUBLISHER))
                    .obtainFile(
                        new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE),
                        TestMachine.PUBLISHED)))
        .isEqualTo(pom);
  }

  @Test
  void verifyingDemandsASignatureAndRemembersNothing() throws IOException {
    station.announce(PUBLISHER);
    ArchiveLocation location =
        new ArchiveLocation.Remote(
            host.publish(ONE, PUBLISHER.sign(ONE)), ArchiveLocation.Demand.NONE);
    Archives archives = TestMachine.archives(station.settings().policy(ValidationPolicy.NONE));
    assertThat(archives.verify(location).signer().fingerprint().hex())
        .isEqualTo(PUBLISHER.fingerprint);
    assertThat(new Cache(station.cache).signers().all()).isEmpty();
    host.publish(ONE, null);
    assertThatThrownBy(() -> archives.verify(location)).hasMessageContaining("no signature");
  }
}
