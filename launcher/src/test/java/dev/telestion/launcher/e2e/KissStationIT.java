package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The example station, with Dire Wolf as its modem. */
class KissStationIT extends Lab {
  private static final Path EXAMPLE = Path.of("../examples/kiss-station").toAbsolutePath();

  /** Plugs a modem in, lets it hear one packet, and pulls it out. */
  private void hear(Launch station, String text) throws IOException {
    write("packet.txt", "N0CALL-1>CQ:" + text);
    spawn("gen_packets", "-r", 44100, "-o", "packet.wav", "packet.txt").succeeds();
    Launch modem =
        spawn("direwolf", "-c", EXAMPLE.resolve("direwolf.conf"), "-p", "-t", 0, "-r", 44100, "-");
    modem.until("its pty", () -> modem.stdout().matches("(?s).*on /dev/pts/\\d+\\s.*"));
    Path pty = Path.of(modem.stdout().replaceFirst("(?s).*on (/dev/pts/\\d+).*", "$1"));
    int opened = station.stderr().split("Reached the serial device", -1).length;
    Path device = Files.createSymbolicLink(dir.resolve("tnc"), pty);
    station.until(
        "the device",
        () -> station.stderr().split("Reached the serial device", -1).length > opened);

    modem.process.getOutputStream().write(Files.readAllBytes(dir.resolve("packet.wav")));
    modem.process.getOutputStream().write(new byte[100_000]);
    modem.process.getOutputStream().flush();
    station.until("the packet", () -> exported("packets").contains(text));
    modem.kill();
    Files.delete(device);
  }

  private String exported(String address) {
    Launch export = telestion("export", "data", "--address", address);
    return export.exitCode() == 0 ? export.stdout() : "";
  }

  @Test
  void packetsAreDecodedAndRecordedAcrossAReplug() throws IOException {
    spawn("cp", EXAMPLE.resolve("station.json"), ".").succeeds();
    telestion("keygen").succeeds();
    telestion("pack", EXAMPLE.resolve("decoder"), "-o", "decoder.zip").succeeds();
    telestion("sign", "decoder.zip", "--key", "publisher.secret.asc").succeeds();
    Launch station =
        run("station.json", "--trust", "publisher.public.asc", "--device", dir.resolve("tnc"))
            .says("[radio] Started");

    hear(station, "before");
    hear(station, "after");
    station.stop();

    assertThat(exported("packets").lines().map(row -> row.substring(row.indexOf(',') + 1)))
        .containsExactly(
            "address,from,to,info", "packets,N0CALL,CQ,before", "packets,N0CALL,CQ,after");
    assertThat(exported("frames").lines()).hasSize(3);
  }
}
