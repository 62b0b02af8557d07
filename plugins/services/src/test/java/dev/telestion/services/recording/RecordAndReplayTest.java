package dev.telestion.services.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.services.StationTest;
import dev.telestion.services.store.StoredMessage;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecordAndReplayTest extends StationTest {
  private void recordRun(Instant start, long... millis) throws IOException {
    Recording recording =
        Recording.begin(
            station.dataDir().resolve("recordings"),
            "r",
            1 << 20,
            new DiskRoom(station.dataDir(), "r", 0, false, line -> {}),
            start);
    for (long time : millis) {
      recording.store(
          List.of(
              new StoredMessage(
                  time * 1000, "tm", StoredMessage.Kind.TEXT, Buffer.buffer("at " + time))));
    }
    recording.close();
  }

  @Test
  void aReplayGivesTheFramesThatWentInAcrossRotations() throws IOException {
    List<Buffer> frames = frames(3000, 500);
    DeployedService recorder =
        deploy("recorder", "addresses", List.of("tm"), "maxFileSize", "64KiB");
    publish("tm", frames);
    recorder.stop();
    Inbox inbox = station.inbox("tm");

    deploy("replay", "file", "recordings", "speed", "0").awaitFinish();

    assertThat(inbox.next(frames.size())).isEqualTo(frames);
    assertThat(dataFiles(".rec"))
        .hasSizeGreaterThan(10)
        .allSatisfy(file -> assertThat(Files.size(file)).isLessThanOrEqualTo(64 << 10));
  }

  @Test
  void bodiesKeepTheirAddressesAndTypes() throws IOException {
    List<Object> bodies =
        List.of("text", JsonObject.of("a", 1), JsonArray.of(1), 7, true, Buffer.buffer("{}"));
    DeployedService recorder = deploy("recorder", "addresses", List.of("a", "b"));
    publish("a", bodies);
    publish("b", List.of("other"));
    recorder.stop();
    Inbox a = station.inbox("a");
    Inbox b = station.inbox("b");

    deploy("replay", "file", dataFiles(".rec").get(0).toString()).awaitFinish();

    assertThat(a.next(bodies.size())).isEqualTo(bodies);
    assertThat(b.next()).isEqualTo("other");
  }

  @Test
  void aReplayKeepsThePaceWithinARunButNotTheHoursBetweenRuns() throws IOException {
    recordRun(Instant.EPOCH, 5000, 0, 3000);
    recordRun(Instant.EPOCH.plusSeconds(36_000), 36_000_000);
    Inbox inbox = station.inbox("tm");
    long before = System.nanoTime();

    deploy("replay", "file", station.dataDir().toString(), "speed", 5).awaitFinish();

    assertThat(Duration.ofNanos(System.nanoTime() - before)).isGreaterThan(Duration.ofMillis(590));
    assertThat(inbox.next(4)).containsExactly("at 5000", "at 0", "at 3000", "at 36000000");
  }

  @Test
  void replicasThatBeginTogetherWriteFilesOfTheirOwn() throws IOException {
    recordRun(Instant.EPOCH, 1);
    recordRun(Instant.EPOCH, 2);

    assertThat(dataFiles(".rec"))
        .map(file -> file.getFileName().toString())
        .containsExactly(
            "19700101T000000.000Z-r-00000001.rec", "19700101T000000.001Z-r-00000001.rec");
  }

  @Test
  void aReplayThatIsRecordedIntoItsOwnFolderEnds() throws IOException {
    recordRun(Instant.EPOCH, 1, 2);
    DeployedService recorder = deploy("recorder");

    deploy("replay", "file", "recordings", "speed", 0).awaitFinish();
    recorder.stop();

    assertThat(dataFiles(".rec")).map(file -> Files.size(file)).hasSize(2).containsOnly(70L);
  }

  @Test
  void aRunWithoutMessagesLeavesNoFile() throws IOException {
    deploy("recorder").stop();

    assertThat(dataFiles(".rec")).isEmpty();
  }

  @Test
  void whatCannotBeReadOrWrittenIsNamedAtTheStart() throws IOException {
    Path notes = Files.writeString(station.dataDir().resolve("notes.txt"), "no recording at all");

    assertThatThrownBy(() -> deploy("replay", "file", "absent.rec"))
        .hasMessageContainingAll("absent.rec", "no such file");
    assertThatThrownBy(() -> deploy("replay", "file", notes.toString()))
        .hasMessageContaining("not a Telestion recording");
    assertThatThrownBy(() -> deploy("replay", "file", station.dataDir().toString()))
        .hasMessageContaining("no recordings");
    assertThatThrownBy(() -> deploy("recorder", "directory", "notes.txt"))
        .hasMessageContainingAll("notes.txt", "in the way");
  }
}
