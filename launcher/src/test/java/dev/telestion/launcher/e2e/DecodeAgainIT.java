package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.bus.body.Times;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The manual's recipe for decoding a flight again. */
class DecodeAgainIT extends Lab {
  private static final long LAUNCH = Times.parse("2026-05-04T09:30");

  private String manual;

  @BeforeEach
  void recordAFlight() throws IOException {
    manual = Files.readString(Path.of("../docs/after-the-pass.md"));
    write("again.json", block("json"));
    write("again.py", block("python"));
    EntryWriter writer =
        EntryWriter.create(
            Files.createDirectories(dir.resolve("data/recordings")).resolve("a.rec"),
            FileKind.RECORDING);
    for (int i = 0; i < 3000; i++) {
      for (String address : List.of("raw", "tc")) {
        writer.append(
            new StoredMessage(
                LAUNCH + i * 1000L,
                address,
                StoredMessage.Kind.BYTES,
                Buffer.buffer().appendShort((short) i)));
      }
    }
    writer.flush();
  }

  private String block(String language) {
    return manual.replaceFirst("(?s).*?```" + language + "\n(.*?)```.*", "$1");
  }

  @Test
  void theNewValuesHaveTheFlightsTimesAndTheStationEnds() throws IOException {
    env.put("TELESTION_NO_NATS", "true");
    for (String line :
        manual
            .lines()
            .filter(text -> text.matches("telestion (run again|export data/again).*"))
            .toList()) {
      telestion((Object[]) line.substring("telestion ".length()).split(" ")).succeeds();
    }

    List<String> rows = Files.readAllLines(dir.resolve("flight.csv"));
    assertThat(rows)
        .hasSize(3001)
        .startsWith("\ufefftime,address,altitude")
        .endsWith("2026-05-04 09:30:02.999,values,2999");
  }

  @Test
  void aLineThatIsNoMessageIsCountedAndAFailureOfTheLastMemberIsTheStations() {
    String members =
        "'idle': {'main': 'exec:sleep', 'args': ['600']}, 'job': {'main': 'exec:sh', 'args': ['-c', 'echo oops; read line; exit 3'], 'stdin': 'go', 'stdout': {'address': 'v', 'framing': 'jsonl'}}";
    Launch launch = run(stack(members), "--until", "job").says("Dropped 1 message");

    telestion("send", "go", "now").succeeds();

    launch.fails(1, "job has failed");
  }

  @Test
  void whatDecodersStillHoldIsRecordedAlthoughNothingOrdersTheirStop() {
    String members =
        """
        'recorder': {'main': 'service:telestion.recorder', 'options': {'config': {'addresses': ['values'], 'directory': 'again'}}},
        'first': {'main': 'exec:tac', 'stdin': {'address': 'raw', 'framing': 'hex'}, 'stdout': 'half'},
        'second': {'main': 'exec:tac', 'stdin': 'half', 'stdout': 'values'},
        'replay': {'main': 'service:telestion.replay', 'after': ['recorder', 'first', 'second'], 'options': {'config': {'file': 'recordings', 'speed': 0}}}
        """;
    run(stack(members), "--until", "replay").succeeds();

    assertThat(telestion("export", "data/again").succeeds().stdout().lines()).hasSize(3001);
  }
}
