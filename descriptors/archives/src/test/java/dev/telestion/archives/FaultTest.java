package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.TestMachine.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Downloads that end at seeded points, after each of which the cache must still serve. */
class FaultTest {
  @RegisterExtension final TestMachine station = new TestMachine();

  /** A launcher's part in a download, in a process of its own that the test can kill. */
  static final class Fetcher {
    public static void main(String[] arguments) throws IOException {
      ArchiveSettingsBuilder settings =
          new ArchiveSettingsBuilder(Map.of("HOME", arguments[0]), new Properties())
              .systemConfig(Path.of(arguments[0]))
              .trust(List.of(TrustSource.parse(arguments[1])));
      Archive archive = TestMachine.obtain(settings, URI.create(arguments[2]));
      System.out.println(archive.sha256());
      System.in.readAllBytes();
      System.exit(0);
    }
  }

  private Process fetchElsewhere(URI url) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Path key = station.write("key.asc", PUBLISHER.publicKey());
    return new ProcessBuilder(
            java,
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Djava.io.tmpdir=" + station.home,
            "-cp",
            System.getProperty("java.class.path"),
            Fetcher.class.getName(),
            station.home.toString(),
            key.toString(),
            url.toString())
        .redirectError(ProcessBuilder.Redirect.DISCARD)
        .start();
  }

  @Test
  void fiftyCutsAndKillsNeverCostTheGoodCopy() throws Exception {
    Random random = new Random(9110);
    ArchiveSettingsBuilder online = station.trusting(PUBLISHER);
    ArchiveSettingsBuilder offline = station.trusting(PUBLISHER).offline(true);
    byte[] good = Zips.version("first");
    URI url = station.host.publish(good, PUBLISHER.sign(good));
    run(online, url);

    for (int point = 0; point < 50; point++) {
      byte[] next = Zips.large(400_000, point);
      int offset = random.nextInt(next.length);
      station.host.publish(next, PUBLISHER.sign(next));
      if (point % 10 == 5) {
        killAt(url, next, offset);
      } else {
        station.host.on("/app.zip", call -> call.serve(next, offset));
        assertThat(run(online, url)).as("cut at %d", offset).isEqualTo(good);
      }
      assertThat(run(offline, url)).as("offline after %d", offset).isEqualTo(good);
      station.host.serve("/app.zip", next);
      assertThat(run(online, url)).as("resumed from %d", offset).isEqualTo(next);
      good = next;
    }
    assertThat(Folders.size(station.cache))
        .as("this version and the proven one before it")
        .isLessThan(2L * good.length + 10_000);
  }

  private void killAt(URI url, byte[] body, int offset) throws Exception {
    CountDownLatch sent = new CountDownLatch(1);
    station.host.on(
        "/app.zip",
        call -> {
          call.serve(body, offset);
          sent.countDown();
          call.stall();
        });
    Process fetcher = fetchElsewhere(url);
    try {
      assertThat(sent.await(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      fetcher.destroyForcibly().waitFor();
    }
  }

  @Test
  void pruningKeepsWhatAnotherProcessRunsUntilThatIsKilled() throws Exception {
    byte[] zip = Zips.version("1");
    CacheInventory inventory = new CacheInventory(new Cache(station.cache));
    Process fetcher = fetchElsewhere(station.host.publish(zip, PUBLISHER.sign(zip)));
    try {
      assertThat(fetcher.inputReader().readLine()).isEqualTo(HashedFile.sha256Of(zip));
      assertThat(inventory.prune(item -> true)).isEmpty();
      assertThat(inventory.list()).singleElement().matches(CacheInventory.Item::held);
    } finally {
      fetcher.destroyForcibly().waitFor();
    }
    assertThat(inventory.prune(item -> true)).hasSize(1);
    assertThat(station.cacheFiles()).noneMatch(file -> file.toString().endsWith(".zip"));
  }
}
