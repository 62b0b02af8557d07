package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.bus.body.JsonLine;
import dev.telestion.bus.body.Times;
import dev.telestion.common.BadInputException;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    return text(new Export(everything(), format, false));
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

    assertThat(
            text(
                new Export(
                    new Excerpt(dir, Set.of("tm"), NOON + 2, NOON + 6), Export.Format.RAW, false)))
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

  private Excerpt everything() {
    return new Excerpt(dir, Set.of(), Long.MIN_VALUE, Long.MAX_VALUE);
  }

  private void recordAt(String file, long... seconds) throws IOException {
    EntryWriter writer = EntryWriter.create(dir.resolve(file), FileKind.RECORDING);
    for (long second : seconds) {
      writer.append(
          new StoredMessage(
              NOON + second * 1_000_000,
              "tm",
              StoredMessage.Kind.BYTES,
              Buffer.buffer(second + " ")));
    }
    writer.flush();
  }

  @Test
  void runsAreMergedByTimeButKeepTheirOwnOrderAndABadHeaderCostsOneFile() throws IOException {
    recordAt("a-1.rec", 1, 4);
    recordAt("a-2.rec", 2, 9);
    recordAt("b-1.rec", 0, 3, 5);
    Files.writeString(dir.resolve("c.rec"), "not a recording");

    assertThat(all(Export.Format.RAW)).isEqualTo("0 1 3 4 2 5 9 ");
  }

  @Test
  void moreRecordersThanOpenFilesAreMerged() throws IOException {
    for (int i = 0; i < 100; i++) {
      recordAt("r" + i + ".rec", i, 100 + i, 200 + i);
    }

    assertThat(all(Export.Format.RAW))
        .isEqualTo(IntStream.range(0, 300).mapToObj(i -> i + " ").collect(Collectors.joining()));
  }

  @Test
  void aGapEndsAPass() throws IOException {
    recordAt("a.rec", 0, 599, 299, 600);
    ByteArrayOutputStream out = new ByteArrayOutputStream();

    new Passes(everything(), Duration.ofMinutes(5), true).writeTo(out);

    JsonArray passes = new JsonArray(out.toString(UTF_8));
    assertThat(passes).hasSize(2);
    assertThat(passes.getJsonObject(0).encode())
        .isEqualTo(
            "{\"from\":\"2026-05-04T12:00:00.000000Z\",\"to\":\"2026-05-04T12:04:59.000000Z\",\"messages\":{\"tm\":2}}");
  }

  @Test
  void whatCAndPythonPrintStaysANumberForASpreadsheet() throws IOException {
    recording(
        "{\"a\":nan,\"b\":-inf,\"c\":\"nan\"}\0\0", "{\"a\":-nan(ind),\"b\":1.#INF00,\"c\":[inf]}");

    assertThat(text(new Export(everything(), Export.Format.CSV, true)).lines())
        .containsExactly(
            "\ufefftime,address,a,b,c",
            "2026-05-04 12:00:00.000,tm,NaN,-Infinity,nan",
            "2026-05-04 12:00:00.000,aux,NaN,Infinity,\"[\"\"Infinity\"\"]\"");
  }

  @Test
  void aJsonLineReadsBackAsTheMessageThatItWasMadeOf() {
    Random random = new Random(7);
    List<String> pieces =
        List.of(
            "{\"t\":1.10,\"s\":\"°\\\"nan\"}",
            "$GPGGA,1",
            "\r\n",
            "\"",
            "\\",
            "ü",
            "{",
            "inf",
            "\u0001");
    for (int i = 0; i < 2000; i++) {
      byte[] body =
          random
              .ints(random.nextInt(4), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining())
              .getBytes(UTF_8);
      long time = random.nextLong(4_000_000_000_000_000L);

      JsonLine line = JsonLine.read(JsonLine.write(time, "a\"b", body, false).getBytes(UTF_8));

      assertThat(List.of(line.micros(), line.address())).containsExactly(time, "a\"b");
      // JSON loses the blanks around it.
      assertThat(new String(line.body(), UTF_8).strip()).isEqualTo(new String(body, UTF_8).strip());
    }
    assertThat(
            Stream.of(
                "{}",
                "[1]",
                "{\"hex\":\"0\"}",
                "{\"text\":\"a\",\"hex\":\"00\"}",
                "{\"time\":\"soon\",\"text\":\"\"}"))
        .allMatch(line -> JsonLine.read(line.getBytes(UTF_8)) == null);
  }
}
