package dev.telestion.services.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SerialLinkTest extends StationTest {
  @TempDir private Path folder;
  private Process radio;

  /** socat makes the pseudo-terminal, and is the radio's end of it. */
  private void plugIn() throws IOException {
    radio = new ProcessBuilder("socat", "PTY,rawer,link=" + folder.resolve("tty"), "-").start();
    await().until(() -> Files.exists(folder.resolve("tty")));
  }

  @AfterEach
  void unplug() {
    if (radio != null) {
      radio.destroy();
      radio.onExit().join();
    }
  }

  private void receive(String hex) throws IOException {
    radio.getOutputStream().write(HexFormat.of().parseHex(hex));
    radio.getOutputStream().flush();
  }

  private String transmitted(int bytes) throws IOException {
    return HexFormat.of().formatHex(radio.getInputStream().readNBytes(bytes));
  }

  @Test
  void framesGoBothWaysAcrossUnpluggingAndACutFrameIsCounted() throws IOException {
    Inbox inbox = station.inbox("tm");
    DeployedService serial =
        deploy(
            "serial",
            "device",
            folder.resolve("tty").toString(),
            "framing",
            "kiss",
            "sendAddress",
            "tc",
            "maxAge",
            "1m");

    for (int plugged = 1; plugged <= 2; plugged++) {
      publish("tc", List.of("go"));
      plugIn();
      assertThat(transmitted(5)).isEqualTo("c000676fc0");
      receive("c0000a0d11dbdcc0c00041");
      assertThat(inbox.next()).isEqualTo(Buffer.buffer(HexFormat.of().parseHex("0a0d11c0")));
      unplug();
      int cut = plugged;
      await().until(() -> serial.drops() == cut);
    }
  }

  @Test
  void aCommandForADeviceThatIsAwayIsDroppedAndNotSentLate() throws IOException {
    DeployedService serial =
        deploy(
            "serial",
            "device",
            folder.resolve("tty").toString(),
            "sendAddress",
            "tc",
            "maxAge",
            "1500ms");
    publish("tc", List.of("stale"));
    await().until(() -> serial.drops() == 1);

    plugIn();
    publish("tc", List.of("A"));

    assertThat(transmitted(1)).isEqualTo("41");
  }
}
