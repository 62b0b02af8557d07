package dev.telestion.runtimes.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.telestion.common.BadInputException;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoreReaderTest {
  private static final Vertx VERTX = Vertx.vertx();
  @TempDir Path dir;

  private Map<String, Object> read(String format, byte[] content) throws IOException {
    return new StoreReader()
        .read(
            Map.of(
                "type",
                "file",
                "format",
                format,
                "config",
                Map.of("path", Files.write(dir.resolve("c." + format), content).toString())),
            VERTX,
            List.of());
  }

  private String json(String format, String text) throws IOException {
    return JsonOutput.compact(read(format, text.getBytes(UTF_8))).replace('"', '\'');
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "007",
        "no",
        "on",
        "0x1F",
        "12:30",
        "1_000",
        "2026-05-04",
        ".inf",
        "08",
        "1e999",
        "Andøya 🚀"
      })
  void whatJsonWouldNotSpellAsANumberOrASwitchStaysText(String value) throws IOException {
    assertThat(json("yaml", "a: [" + value + "]\n" + value + ": 1"))
        .isEqualTo("{'a':['" + value + "'],'" + value + "':1}");
    assertThat(json("properties", "a=" + value)).isEqualTo("{'a':'" + value + "'}");
  }

  @Test
  void typesNestingAndMergesAreKept() throws IOException {
    assertThat(
            json(
                "yaml",
                "base: &b {n: -5, x: 1.5, big: 123456789012345678901234}\nmore:\n  <<: *b\n  n: '5'\n  t: true\n  e:\n  text: |\n    a\n    b\n"))
        .isEqualTo(
            "{'base':{'n':-5,'x':1.5,'big':123456789012345678901234},'more':{'n':'5','x':1.5,'big':123456789012345678901234,'t':true,'e':null,'text':'a\\nb\\n'}}");
    assertThat(
            json("properties", "# note\ndb.port = 5\ndb.on: true\nversion=1.10\nlist=1,\\\n  2\n"))
        .isEqualTo("{'db':{'port':5,'on':true},'version':'1.10','list':'1,2'}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void filesAreReadAsPeopleSaveThem(String charset) throws IOException {
    for (String format : List.of("yaml", "properties")) {
      assertThat(
              JsonValues.copy(read(format, "\ufeffsite: Andøya\r\nport: 5\r\n".getBytes(charset))))
          .isEqualTo(Map.of("site", "Andøya", "port", 5));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '\'',
      value = {
        "yaml | 'a: hunter2\na: 2' | :2:1: duplicate key",
        "yaml | 'a: 1\nb: [hunter2' | :2:12: this is not valid YAML",
        "yaml | 'a:\n\tb: hunter2' | a tab",
        "yaml | 'a: *hunter2' | alias",
        "yaml | 'a: !hunter2 x' | a tag",
        "yaml | 'a: hunter2\n---\nb: 1' | second document",
        "yaml | '- hunter2' | keys with values",
        "yaml | 'a: &x [hunter2, *x]' | holds itself",
        "yaml | 'a: {{hunter2}}' | must be text",
        "yaml | '<<: hunter2' | merge",
        "properties | 'a=hunter2\n\na : 2' | :3: duplicate key",
        "properties | 'a=C:\\hunter2' | :1: unknown escape",
        "properties | 'a=hunter2\na.b=1' | clashes",
        "properties | 'hunter2' | no property"
      })
  void anErrorGivesThePlaceAndNoValue(String format, String text, String expected) {
    assertThatThrownBy(() -> json(format, text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("c." + format, expected)
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  @Test
  void whatLooksLikeANumberKeepsItsSpellingWhereTextIsWanted() throws IOException {
    Map<String, Object> values =
        read("yaml", "phone: +4791\nserial: 7E01\nversion: 1.10\ngain: 1.10".getBytes(UTF_8));
    ConfigSchema schema =
        new ConfigSchema(
            Map.of(
                "properties",
                Map.of("gain", Map.of("type", "number"), "version", Map.of("type", "string"))),
            "s");

    Configuration config =
        Configuration.merge(List.of(new Layer(Layer.Kind.FILE, "f", values)))
            .convertedBy(List.of(schema));

    assertThat(Stream.of("phone", "serial").map(config::text)).containsExactly("+4791", "7E01");
    assertThat(JsonOutput.compact(config.values()))
        .isEqualTo("{\"phone\":4791,\"serial\":70.0,\"version\":\"1.10\",\"gain\":1.1}");
  }

  @Test
  void habitsFromOtherFormatsAreReadAsMeant() throws IOException {
    assertThat(json("properties", "; note\nexport a=x\nb=tm \nc=tm\\ \nexport=y"))
        .isEqualTo("{'a':'x','b':'tm','c':'tm ','export':'y'}");
    for (String format : List.of("yaml", "properties", "json")) {
      assertThat(json(format, "") + json(format, "# nothing yet\n")).isEqualTo("{}{}");
    }
    for (String text :
        List.of("a:\n\u00a0\u00a0b: 1", "a:\u00a01\nb: 2", "a:\n  b: 1\n\u00a0\u00a0- c")) {
      assertThatThrownBy(() -> json("yaml", text + "\n"))
          .as(text)
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("no-break");
    }
  }

  @Test
  void yamlHasTheLimitsOfJson() throws IOException {
    String aliases =
        IntStream.range(0, 1000)
            .mapToObj(n -> "m" + n + ": {<<: *usual}\n")
            .collect(Collectors.joining());
    assertThat(
            read(
                "yaml",
                ("usual: &usual {gain: 2}\n" + aliases + "long: " + "x".repeat(7 << 20))
                    .getBytes(UTF_8)))
        .hasSize(1002);
    assertThat(json("yaml", "a: " + "[".repeat(199) + "]".repeat(199))).hasSize(404);
    assertThatThrownBy(() -> json("yaml", "a: " + "[".repeat(200) + "]".repeat(200)))
        .hasMessageContaining("200 levels");
  }

  @Test
  void aliasesThatMultiplyAreRefused() {
    String text =
        "a0: &a0 [x, x]\n"
            + IntStream.range(1, 24)
                .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
                .collect(Collectors.joining());

    assertThatThrownBy(() -> json("yaml", text)).hasMessageContaining("limit");
  }

  @Property(seed = "16", tries = 300)
  void anyTextIsReadOrRefusedInOurOwnWords(
      @ForAll
          @Chars({
            'a', 'b', '0', '7', ':', ' ', '\n', '-', '[', ']', '{', '}', '&', '*', '\\', '=', '.',
            '"', '#', '<', 'u'
          })
          @StringLength(max = 24)
          String text) {
    for (CarefulFormat format : List.of(new CarefulYaml(), new CarefulProperties())) {
      Throwable failure =
          catchThrowable(
              () ->
                  format
                      .process(VERTX, new JsonObject(), Buffer.buffer(text))
                      .toCompletionStage()
                      .toCompletableFuture()
                      .join());
      assertThat(failure == null || failure.getCause() instanceof BadInputException)
          .as("%s", failure)
          .isTrue();
    }
  }

  @Test
  void aDirectoryIsReadWithTheSameCare() throws IOException {
    Files.writeString(dir.resolve("a.yaml"), "pin: 007");

    assertThat(
            new StoreReader()
                .read(
                    Map.of(
                        "type",
                        "directory",
                        "config",
                        Map.of(
                            "path",
                            dir.toString(),
                            "filesets",
                            List.of(Map.of("pattern", "*.yaml", "format", "yaml")))),
                    VERTX,
                    List.of()))
        .isEqualTo(Map.of("pin", "007"));
  }

  @Test
  void theBodyOfAnHttpErrorIsNoConfiguration() {
    int port =
        VERTX
            .createHttpServer()
            .requestHandler(
                request ->
                    request
                        .response()
                        .setStatusCode(Integer.parseInt(request.path().substring(1)))
                        .end("{\"a\": 1}"))
            .listen(0, "127.0.0.1")
            .toCompletionStage()
            .toCompletableFuture()
            .join()
            .actualPort();
    Function<String, Object> ask =
        path ->
            new StoreReader()
                .read(
                    Map.of(
                        "type",
                        "http",
                        "config",
                        Map.of("host", "127.0.0.1", "port", port, "path", path)),
                    VERTX,
                    List.of());

    assertThat(ask.apply("/200")).isEqualTo(Map.of("a", 1));
    assertThatThrownBy(() -> ask.apply("/404")).hasMessageContaining("answered 404");
  }
}
