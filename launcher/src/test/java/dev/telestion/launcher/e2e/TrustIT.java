package dev.telestion.launcher.e2e;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.HashedFile;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrustIT extends Lab {
  private final byte[] one = Classes.beaconZip("1");
  private final byte[] two = Classes.beaconZip("2");

  @Test
  void aFirstSignerIsShownRememberedThroughPruningAndForgotten() {
    WebHost host = webHost(false);
    env.put("TELESTION_KEYSERVER", host.url("/") + "%016X");
    Stream.of(PUBLISHER, STRANGER)
        .forEach(key -> host.serve("/" + key.fingerprint.substring(24), key.publicKey()));
    URI url = host.publish(one, PUBLISHER.sign(one));
    String id = url + "?token=hunter2::beacon";
    assertThat(telestion("fetch", id).succeeds().stderr())
        .contains("trust add " + PUBLISHER.fingerprint)
        .doesNotContain("hunter2");
    assertThat(telestion("cache", "prune").succeeds().stdout())
        .contains(url.toString(), "Removed 1 archive")
        .doesNotContain("hunter2");
    assertThat(telestion("trust", "list").succeeds().stdout())
        .contains(PUBLISHER.fingerprint + " " + url);

    host.publish(two, STRANGER.sign(two));
    run(id).fails(17, STRANGER.fingerprint, "trust forget " + url);
    telestion("trust", "forget", id).succeeds();
    assertThat(runOnce(id).getString("release")).isEqualTo("2");
  }

  @Test
  void aStoredKeyMakesSignaturesMandatoryUntilItIsRemoved() {
    URI url = webHost(false).publish(one, null);
    telestion("trust", "add", PUBLISHER.fingerprint.substring(24)).fails(2, "short key id");
    telestion("trust", "add", write("key.gpg", PUBLISHER.binaryKey()), STRANGER.fingerprint)
        .succeeds();
    assertThat(telestion("trust", "list", "--json").json().getJsonArray("keys"))
        .map(
            key ->
                ((JsonObject) key).getString("fingerprint")
                    + " "
                    + ((JsonObject) key).getString("state"))
        .containsExactly(PUBLISHER.fingerprint + " valid", STRANGER.fingerprint + " fingerprint");
    run(url + "::beacon").fails(17, "no signature");

    telestion("trust", "remove", PUBLISHER.fingerprint, STRANGER.fingerprint).succeeds();
    telestion("trust", "remove", PUBLISHER.fingerprint).fails(14, "is not in");
    assertThat(telestion("fetch", url + "::beacon").succeeds().stderr()).contains("unsigned");
    telestion("verify", url).fails(17, "no signature");
  }

  @Test
  void whatRunsSurvivesPruningAndThenALostHost() throws IOException {
    WebHost host = webHost(true);
    String id = host.publish(one, PUBLISHER.sign(one)) + "::beacon";
    env.put("TELESTION_TRUST", write("key.asc", PUBLISHER.publicKey()).toString());
    Launch running = run(id, "--insecure");
    running.started();
    assertThat(running.stderr()).contains("certificates are not verified");
    assertThat(telestion("cache", "prune").succeeds().stdout()).contains("Removed 0 archives");
    JsonObject item =
        new JsonArray(telestion("cache", "list", "--json").succeeds().stdout()).getJsonObject(0);
    assertThat(item.getMap())
        .containsEntry("inUse", true)
        .containsEntry("sha256", HashedFile.sha256Of(one));
    running.kill();

    host.close();
    Launch again = run(id);
    again.started();
    assertThat(again.stop().stderr()).contains("unreachable", "Using the cached copy");
    assertThat(telestion("cache", "prune", "--older-than", "1d").succeeds().stdout())
        .contains("Removed 0 archives");
  }

  @Test
  void onATerminalPruningAsksBeforeItRemovesWhatWasFetched() {
    URI url = webHost(false).publish(one, null);
    telestion("fetch", url + "::beacon").succeeds();
    assertThat(pruneOnATerminal("", ""))
        .contains(url.toString(), "need a network", "Removed 0 archives");
    assertThat(pruneOnATerminal("y", "")).contains("Removed 1 archive");
    telestion("fetch", url + "::beacon").succeeds();
    assertThat(pruneOnATerminal("", "--yes")).contains("Removed 1 archive").doesNotContain("[y/N]");
  }

  private String pruneOnATerminal(String answer, String flag) {
    String line =
        "echo %s | script -qefc '%s cache prune %s' /dev/null".formatted(answer, command, flag);
    return spawn("sh", "-c", line).succeeds().stdout();
  }

  @Test
  void aHostThatCompressesUnaskedIsNamedAsTheCause() throws IOException {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(compressed)) {
      out.write(one);
    }
    URI url =
        webHost(false)
            .on(
                "/app.zip",
                call -> {
                  call.head(200, "Content-Encoding: gzip");
                  call.send(compressed.toByteArray());
                });
    telestion("fetch", url + "::beacon")
        .fails(17, url + " comes with Content-Encoding: gzip", "uncompressed");
  }

  @ParameterizedTest
  @CsvSource({"18m, 0", "24m, 0", "12m, 16"})
  void aDownloadNeedsRoomForOneCopyAlone(String room, int exitCode) throws IOException {
    byte[] noise = new byte[17 << 20];
    new Random(1).nextBytes(noise);
    Map<String, byte[]> files = new HashMap<>(Classes.beacon("1"));
    files.put("noise.bin", noise);
    byte[] zip = Classes.zip(files, Map.of("beacon.json", "{\"main\": \"Beacon\"}"));
    Files.createDirectory(dir.resolve("small"));

    Launch fetch =
        spawn(
            "unshare",
            "-rm",
            "sh",
            "-c",
            "mount -t tmpfs -o size=$0 none small && \"$@\" && \"$@\" --offline",
            room,
            command,
            "fetch",
            webHost(false).publish(zip, null) + "::beacon",
            "--cache-dir",
            "small");

    assertThat(fetch.exitCode()).as(fetch.output()).isEqualTo(exitCode);
  }

  @Test
  void aSlowDownloadShowsABarOnATerminal() {
    CountDownLatch seen = new CountDownLatch(1);
    byte[] zip = Zips.large(200_000, 1);
    URI url =
        webHost(false)
            .on(
                "/app.zip",
                call -> {
                  call.serve(zip, 0);
                  int sent = 0;
                  for (; seen.getCount() > 0; sent++) {
                    call.send(new byte[] {zip[sent]});
                    LockSupport.parkNanos(1_000_000);
                  }
                  call.send(Arrays.copyOfRange(zip, sent, zip.length));
                });
    env.put("TERM", "xterm");
    Launch terminal =
        spawn(
                "script",
                "-qefc",
                command + " verify '" + url + "#sha256=" + HashedFile.sha256Of(zip) + "'",
                "/dev/null")
            .says("app.zip [");
    seen.countDown();
    assertThat(terminal.succeeds().stdout()).contains("% ", "matches its pin");
  }

  @Test
  void aPlainRunLoadsNoCryptographyAndNoHttpClient() throws IOException {
    env.put("JAVA_OPTS", "-Xlog:class+load:file=classes.log");
    runOnce(beacon(""), "--trust", write("key.asc", PUBLISHER.publicKey()));
    assertThat(Files.readString(dir.resolve("classes.log")))
        .contains("Beacon")
        .doesNotContain("org.bouncycastle", "HttpClientImpl", "transport.Clients");
  }
}
