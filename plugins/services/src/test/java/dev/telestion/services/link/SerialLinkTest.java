package dev.telestion.services.link;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.services.StationTest;
import dev.telestion.services.serial.PortSettings;
import dev.telestion.services.serial.SerialPort;
import dev.telestion.testkit.DeployedService;
import dev.telestion.testkit.Inbox;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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

  private DeployedService deploySerial(Object... settings) {
    List<Object> all =
        new ArrayList<>(
            List.of(
                "device",
                folder.resolve("tty").toString(),
                "framing",
                "line",
                "sendAddress",
                "tc"));
    all.addAll(List.of(settings));
    return deploy("serial", all.toArray());
  }

  private String stty() throws IOException {
    return new String(
        new ProcessBuilder("stty", "-a", "-F", folder.resolve("tty").toString())
            .start()
            .getInputStream()
            .readAllBytes(),
        UTF_8);
  }

  @Test
  void aCommandThatXoffHoldsBeyondMaxAgeNeverGoesUp() throws IOException {
    plugIn();
    Inbox inbox = station.inbox("tm");
    DeployedService serial = deploySerial("flowControl", "xonxoff", "maxAge", "1s");
    receive("13410a");
    assertThat(inbox.next()).isEqualTo(Buffer.buffer("A"));

    publish("tc", List.of("deploy"));
    await().until(() -> serial.drops() == 1);
    receive("11420a");
    assertThat(inbox.next()).isEqualTo(Buffer.buffer("B"));
    publish("tc", List.of("C"));

    assertThat(transmitted(2)).isEqualTo("430a");
  }

  @Test
  void aCommandWaitsWhileTheBoardSettlesButNoLongerThanMaxAge() throws IOException {
    plugIn();
    DeployedService serial = deploySerial("settleTime", "1h", "maxAge", "200ms");

    publish("tc", List.of("early"));

    await().until(() -> serial.drops() == 1);
    serial.stop();
    deploySerial("settleTime", "100ms", "maxAge", "1m");
    publish("tc", List.of("A"));
    assertThat(transmitted(2)).isEqualTo("410a");
  }

  @Test
  void theLastCommandLeavesBeforeAStop() throws IOException {
    plugIn();
    DeployedService serial = deploySerial("maxAge", "1m");

    publish("tc", List.of("A", "B"));
    serial.stop();

    assertThat(transmitted(4)).isEqualTo("410a420a");
    assertThat(serial.drops()).isZero();
  }

  @Test
  void aSilentPortIsOpenedAgain() throws IOException {
    plugIn();
    DeployedService serial = deploySerial("idleTimeout", "300ms", "baud", 57_600, "stopBits", 2);
    assertThat(stty()).contains("speed 57600 baud", " cstopb", "-icanon", "-echo ");

    receive("41");

    // Closing the port ends the line that was begun.
    await().until(() -> serial.drops() == 1);
    new ProcessBuilder("stty", "-F", folder.resolve("tty").toString(), "300")
        .start()
        .onExit()
        .join();
    await().until(() -> stty().contains("speed 57600 baud"));
  }

  @Test
  void aPortThatAnotherProgramHoldsIsNotEvenOpened() throws Exception {
    plugIn();
    Path device = folder.resolve("tty");
    Process holder =
        new ProcessBuilder("flock", "-o", device.toString(), "sh", "-c", "echo; read -r _").start();
    assertThat(holder.getInputStream().read()).isEqualTo('\n');
    SerialPort port =
        new SerialPort(
            device,
            new PortSettings(
                250_000, 8, PortSettings.Parity.NONE, 1, PortSettings.FlowControl.NONE, true, true),
            folder);

    // Only the look that comes before the opening knows the process.
    assertThatThrownBy(port::open)
        .hasMessage("another program has it open (process " + holder.pid() + ")");
    holder.getOutputStream().close();
    holder.waitFor();
    port.open().close();
  }
}
