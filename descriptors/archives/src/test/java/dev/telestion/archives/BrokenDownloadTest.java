package dev.telestion.archives;

import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BrokenDownloadTest {
  private static final byte[] ZIP = Zips.large(300_000, 1);

  @RegisterExtension final TestMachine station = new TestMachine();
  private final WebHost host = station.host;

  private ArchiveSettingsBuilder patient() {
    return station.settings().downloadRetry(Duration.ofSeconds(30));
  }

  private static WebHost.Route inTurn(WebHost.Route... routes) {
    AtomicInteger turn = new AtomicInteger();
    return call -> routes[Math.min(turn.getAndIncrement(), routes.length - 1)].answer(call);
  }

  @Test
  void aChunkedBodyWithoutItsEndIsIncomplete() {
    URI url =
        host.on(
            "/app.zip",
            call -> {
              call.head(200, "Transfer-Encoding: chunked");
              call.send((Integer.toHexString(ZIP.length) + "\r\n").getBytes(UTF_8));
              call.send(ZIP);
            });
    assertNotFetched(station.settings(), url, "broke");
  }

  @Test
  void aConnectionThatEndsUnansweredIsReplacedEvenWithoutTimeForRetries() {
    URI url = host.on("/app.zip", inTurn(call -> {}, call -> call.serve(ZIP, ZIP.length)));
    assertThat(run(station.settings(), url)).isEqualTo(ZIP);
    assertNotFetched(station.settings(), host.on("/never.zip", call -> {}), "broke");
  }

  @Test
  void aBrokenDownloadResumesWhereItStopped() {
    URI url =
        host.on(
            "/app.zip",
            inTurn(
                call -> call.serve(ZIP, 1000),
                call -> call.head(503),
                call -> call.serve(ZIP, 2000),
                call -> call.serve(ZIP, ZIP.length)));
    assertThat(run(patient(), url)).isEqualTo(ZIP);
    assertThat(host.callsTo("/app.zip"))
        .extracting(call -> call.headers.get("Range"))
        .containsExactly(null, "bytes=1000-", "bytes=1000-", "bytes=2000-");
  }

  @Test
  void theNextRunResumesTooAndStartsOverIfThePartIsDamaged() throws IOException {
    URI url = host.publish(ZIP, GnuPg.PUBLISHER.sign(ZIP));
    host.on("/app.zip", inTurn(call -> call.serve(ZIP, 1000), call -> call.serve(ZIP, ZIP.length)));
    assertNotFetched(station.trusting(GnuPg.PUBLISHER), url, "broke");
    Files.write(
        station.cacheFiles().stream()
            .filter(file -> file.endsWith("partial"))
            .findAny()
            .orElseThrow(),
        new byte[1000]);
    assertThat(run(station.trusting(GnuPg.PUBLISHER), url)).isEqualTo(ZIP);
    assertThat(host.callsTo("/app.zip"))
        .extracting(call -> call.status)
        .containsExactly(200, 206, 200);
  }

  @Test
  void twoVersionsAreNeverSpliced() {
    byte[] newer = Zips.large(300_000, 3);
    WebHost.Route ignoresIfRange =
        call -> {
          call.head(
              206,
              "ETag: \"newer\"",
              "Content-Range: bytes 1000-" + (newer.length - 1) + "/" + newer.length);
          call.send(Arrays.copyOfRange(newer, 1000, newer.length));
        };
    WebHost.Route whole = call -> call.serve(newer, newer.length);
    assertThat(run(patient(), host.on("/a.zip", inTurn(call -> call.serve(ZIP, 1000), whole))))
        .isEqualTo(newer);
    assertThat(
            run(
                patient(),
                host.on("/b.zip", inTurn(call -> call.serve(ZIP, 1000), ignoresIfRange, whole))))
        .isEqualTo(newer);
  }

  @Test
  void whatRunsOfALargeArchiveIsWholeAfterAResumptionAndAfterAChangeOfVersion() {
    byte[] older = Zips.large(14 << 20, 4);
    byte[] newer = Zips.large(10 << 20, 5);
    WebHost.Route cut = call -> call.serve(older, 9 << 20);

    assertThat(
            run(patient(), host.on("/a.zip", inTurn(cut, call -> call.serve(older, older.length)))))
        .isEqualTo(older);
    assertThat(
            run(patient(), host.on("/b.zip", inTurn(cut, call -> call.serve(newer, newer.length)))))
        .isEqualTo(newer);
    assertThat(host.callsTo("/a.zip")).extracting(call -> call.status).containsExactly(200, 206);
  }

  @Test
  void aWeakValidatorAllowsNoResuming() {
    WebHost.Route weak =
        call -> {
          call.head(200, "ETag: W/\"1\"", "Content-Length: " + ZIP.length);
          call.send(Arrays.copyOf(ZIP, 1000));
        };
    assertNotFetched(
        station.settings().downloadRetry(Duration.ofMillis(500)),
        host.on("/app.zip", weak),
        "broke");
    assertThat(host.callsTo("/app.zip"))
        .hasSizeGreaterThan(1)
        .noneMatch(call -> call.headers.containsKey("Range"));
  }

  @Test
  void aStalledDownloadTimesOutAndResumes() {
    WebHost.Route stalls =
        call -> {
          call.serve(ZIP, 1000);
          call.stall();
        };
    URI url = host.on("/app.zip", inTurn(stalls, call -> call.serve(ZIP, ZIP.length)));
    assertThat(run(station.settings().downloadRetry(null), url)).isEqualTo(ZIP);
    assertThat(host.callsTo("/app.zip")).extracting(call -> call.status).containsExactly(200, 206);
  }

  @Test
  void retryAfterIsWaitedForOrIfTooLongReported() {
    URI url =
        host.on(
            "/app.zip",
            inTurn(call -> call.head(429, "Retry-After: 1"), call -> call.serve(ZIP, ZIP.length)));
    long start = System.nanoTime();
    assertThat(run(patient(), url)).isEqualTo(ZIP);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofSeconds(1));

    URI later =
        host.on(
            "/later.zip",
            call ->
                call.head(
                    503,
                    "Date: Sat, 01 Mar 2025 10:00:00 GMT",
                    "Retry-After: Sat, 01 Mar 2025 11:00:00 GMT"));
    assertNotFetched(patient(), later, "503", "3600 s");
    assertThat(host.callsTo("/later.zip")).hasSize(1);
  }
}
