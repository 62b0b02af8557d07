package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.BadInputException;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportTest {
  private static final long NOON = Times.parse("2026-05-04T12:00");
  @TempDir Path dir;

  private Path recording(Object... bodies) throws IOException {
    EntryWriter writer = EntryWriter.create(dir.resolve("a.rec"), FileKind.RECORDING);
    for (int i = 0; i < bodies.length; i++) {
      writer.append(
          new StoredMessage(
              NOON + i,
              i % 2 == 0 ? "tm" : "aux",
              StoredMessage.Kind.BYTES,
              bodies[i] instanceof byte[] bytes
                  ? Buffer.buffer(bytes)
                  : Buffer.buffer(bodies[i].toString())));
    }
    writer.flush();
    return writer.file();
  }

  private static String text(Export export) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    export.writeTo(out);
    return out.toString(UTF_8).replace("2026-05-04T12:00:00.00000", "T");
  }

  private String all(Export.Format format) throws IOException {
    return text(new Export(dir, format, Set.of(), Long.MIN_VALUE, Long.MAX_VALUE));
  }

  @Test
  void csvHasAColumnForEachFieldAndKeepsDigitsAndText() throws IOException {
    recording(
        "{\"time\":1.10,\"gps\":{\"fix\":-3},\"id\":12345678901234567890123}",
        "{\"=x\":\"=1+1, \\\"ok\\\"\\u001b\",\"v\":[1.50,NaN],\"time\":null}",
        "-2+3\nlines",
        new byte[] {0, -1},
        "{\"a\":1,\"a\":2}");

    assertThat(all(Export.Format.CSV))
        .isEqualTo(
            """
        time,address,body.time,gps.fix,id,'=x,v,text,hex\r
        T0Z,tm,1.10,-3,12345678901234567890123,,,,\r
        T1Z,aux,,,,"'=1+1, ""ok""\\u001b","[1.50,""NaN""]",,\r
        T2Z,tm,,,,,,"'-2+3
        lines",\r
        T3Z,aux,,,,,,,00ff\r
        T4Z,tm,,,,,,"{""a"":1,""a"":2}",\r
        """);
  }

  @Test
  void jsonLinesAreOneLineEach() throws IOException {
    recording("{ \"x\":\n 1.10 }", "a\nb", new byte[] {1});

    assertThat(all(Export.Format.JSONL).replace('"', '\'').lines())
        .containsExactly(
            "{'time':'T0Z','address':'tm','body':{'x':1.10}}",
            "{'time':'T1Z','address':'aux','text':'a\\nb'}",
            "{'time':'T2Z','address':'tm','hex':'01'}");
  }

  @Test
  void addressesAndTimesSelect() throws IOException {
    recording("0", "1", "2", "3", "4", "5", "6");

    assertThat(text(new Export(dir, Export.Format.RAW, Set.of("tm"), NOON + 2, NOON + 6)))
        .isEqualTo("24");
    assertThat(Times.parse("2026-05-04 14:00:00+02:00"))
        .isEqualTo(NOON)
        .isEqualTo(Times.parse("2026-05-04") + 12 * 3_600_000_000L);
  }

  @Test
  void damageAndATornEndCostOnlyTheirMessagesAndAForeignFileIsRefused() throws IOException {
    Path file = recording("first", "second", "third", "fourth");
    String bytes = Files.readString(file, ISO_8859_1);
    Files.writeString(
        file, bytes.replace("second", "SECOND").substring(0, bytes.length() - 2), ISO_8859_1);
    assertThat(all(Export.Format.RAW)).isEqualTo("firstthird");

    Files.writeString(file, "time,address,altitude\n");
    assertThatThrownBy(() -> all(Export.Format.CSV))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("not a Telestion recording");
  }
}
