package dev.telestion.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTextTest {
  private static final String BYTE_ORDER_MARK = Character.toString(0xFEFF);

  private static Object read(byte[] bytes) throws IOException {
    return JsonText.read(new ByteArrayInputStream(bytes), "c.json");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyUnicodeEncodingAndLineEndGivesTheSameValue(String encoding) throws IOException {
    String text = "// site\n{\n # dish\n \"site\": \"Tromsø 🛰\", /* ids */ \"ids\": [1,],\n}\n";
    for (String mark : List.of("", BYTE_ORDER_MARK)) {
      for (String lineEnd : List.of("\n", "\r\n", "\r")) {
        byte[] bytes = (mark + text.replace("\n", lineEnd)).getBytes(Charset.forName(encoding));
        assertThat(read(bytes)).isEqualTo(Map.of("site", "Tromsø 🛰", "ids", List.of(1)));
      }
    }
  }

  @Test
  void aLegacyCodePageIsNamedWithItsPlace() {
    assertThatThrownBy(
            () -> read("{\n\"site\": \"Tromsø\"}".getBytes(Charset.forName("windows-1252"))))
        .hasMessageContainingAll("c.json:2:15", "code page", "UTF-8");
  }

  @Test
  void longIntegersKeepEveryDigit() {
    assertThat(JsonText.parse("[9007199254740993, 123456789012345678901234567890]", "c"))
        .isEqualTo(List.of(9007199254740993L, new BigInteger("123456789012345678901234567890")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {"a": swordfish}                | 1:   | double quotes
          {"a": "swordfish" "b": 1}       | 1:19 | comma
          {"a" "swordfish"}               | 1:6  | colon
          {"a": "swordfish                | 1:17 | ends too early
          {"a": 'swordfish'}              | 1:7  | single quote
          {"a": “swordfish”}              | 1:7  | typographic quote
          {"a": "C:\\swordfish"}          | 1:   | backslash
          {"a": "swordfish", "a": 2}      | 1:20 | duplicate key "a"
          {"a": "swordfish"]              | 1:   | bracket
          {"a": "swordfish"} {}           | 1:20 | after the end
          {"a": 007, "b": "swordfish"}    | 1:   | start with 0
          {"a": 1e999, "b": "swordfish"}  | 1:7  | too large
          """)
  void aMistakeIsExplainedWithItsPlaceButNoValue(String text, String place, String words) {
    assertThatThrownBy(() -> JsonText.parse(text, "c.json"))
        .hasMessageStartingWith("c.json:" + place)
        .hasMessageContaining(words)
        .hasMessageNotContaining("swordfish")
        .hasNoCause();
  }

  @Test
  void aNonBreakingSpaceIsPointedOut() {
    assertThatThrownBy(() -> JsonText.parse("{" + (char) 0xA0 + "\"a\": 1}", "c.json"))
        .hasMessageContainingAll("c.json:1:2", "U+00A0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " \n", "// nothing yet"})
  void anEmptyFileIsCalledEmpty(String text) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8))).hasMessageContaining("c.json is empty");
  }

  @Test
  void theLimitsAreExact() throws IOException {
    assertThat(JsonText.parse("[".repeat(200) + "]".repeat(200), "c")).isInstanceOf(List.class);
    assertThatThrownBy(() -> JsonText.parse("[".repeat(201) + "]".repeat(201), "c"))
        .hasMessageContaining("200 levels");
    String largest = '"' + "x".repeat((8 << 20) - 2) + '"';
    assertThat((String) read(largest.getBytes(UTF_8))).hasSize(largest.length() - 2);
    assertThatThrownBy(() -> read((largest + " ").getBytes(UTF_8))).hasMessageContaining("8 MiB");
  }

  @Property(seed = "1", tries = 300)
  void whatIsWrittenIsReadBack(@ForAll("objects") Map<String, Object> object) {
    assertThat(JsonText.parse(JsonOutput.pretty(object), "c")).isEqualTo(object);
  }

  @Property(seed = "2", tries = 1000)
  void aDamagedFileIsReadOrRefusedWithItsName(
      @ForAll("objects") Map<String, Object> object, @ForAll int place, @ForAll byte value)
      throws IOException {
    byte[] bytes = JsonOutput.compact(object).getBytes(UTF_8);
    bytes[Math.floorMod(place, bytes.length)] = value;
    try {
      read(bytes);
    } catch (BadInputException e) {
      assertThat(e).hasMessageStartingWith("c.json");
    }
  }

  @Provide
  Arbitrary<Map<String, Object>> objects() {
    return JsonSamples.objects(3);
  }

  @Test
  void textCopiedWithItsWrappingIsRecognised() {
    assertThatThrownBy(() -> JsonText.parse("```json\n{}\n```\n", "c.json"))
        .hasMessageStartingWith("c.json:1:1: a Markdown code fence");
    assertThatThrownBy(() -> JsonText.parse("{}\n```\n", "c.json"))
        .hasMessageStartingWith("c.json:2:1: a Markdown code fence");
    assertThatThrownBy(() -> JsonText.parse("<!DOCTYPE html>", "c.json"))
        .hasMessageStartingWith("c.json:1:1: this is HTML or XML");
  }
}
