package dev.telestion.bus.body;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message as one line of JSON, for an export and for a program's pipes.
 *
 * @param micros null if the line names no time
 * @param address null if it names none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record JsonLine(@Nullable Long micros, @Nullable String address, byte[] body) {
  private static final int LONGEST_ADDRESS = 1000;

  /** Without its line end. */
  public static String write(long micros, String address, byte[] bytes, boolean isKnownText) {
    String object = BodyFields.compact(bytes);
    String text =
        object != null ? null : isKnownText ? new String(bytes, UTF_8) : BodyText.of(bytes);
    String body =
        object != null
            ? "\"body\":" + object
            : text != null
                ? "\"text\":" + quoted(text)
                : "\"hex\":\"" + HexFormat.of().formatHex(bytes) + "\"";
    return "{\"time\":\""
        + Times.format(micros)
        + "\",\"address\":"
        + quoted(address)
        + ","
        + body
        + "}";
  }

  /** Null unless it is an object with just one of {@code body}, {@code text} and {@code hex}. */
  public static @Nullable JsonLine read(byte[] line) {
    byte[] json = BodyFields.asJson(line);
    if (json == null) {
      return null;
    }
    Long micros = null;
    String address = null;
    List<byte[]> bodies = new ArrayList<>();
    try (JsonParser parser = BodyFields.JSON.createParser(json)) {
      parser.nextToken();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        if (parser.nextToken() == JsonToken.VALUE_NULL) {
          continue;
        }
        switch (name) {
          case "time" -> micros = Times.parse(textOf(parser));
          case "address" -> address = textOf(parser);
          case "text" -> bodies.add(textOf(parser).getBytes(UTF_8));
          case "hex" -> bodies.add(HexFormat.of().parseHex(textOf(parser)));
          case "body" -> bodies.add(asWritten(parser, json));
          default -> parser.skipChildren();
        }
      }
      boolean fits = address == null || (!address.isEmpty() && address.length() <= LONGEST_ADDRESS);
      return parser.nextToken() == null && bodies.size() == 1 && fits
          ? new JsonLine(micros, address, bodies.get(0))
          : null;
    } catch (IOException | IllegalArgumentException malformed) {
      return null;
    }
  }

  private static String textOf(JsonParser parser) throws IOException {
    if (parser.currentToken() != JsonToken.VALUE_STRING) {
      throw new IllegalArgumentException("no text");
    }
    return parser.getText();
  }

  /** So that its numbers keep their digits. */
  private static byte[] asWritten(JsonParser parser, byte[] json) throws IOException {
    int start = (int) parser.currentTokenLocation().getByteOffset();
    if (parser.currentToken().isScalarValue()) {
      return (parser.currentToken() == JsonToken.VALUE_STRING
              ? quoted(parser.getText())
              : parser.getText())
          .getBytes(UTF_8);
    }
    parser.skipChildren();
    return Arrays.copyOfRange(json, start, (int) parser.currentTokenLocation().getByteOffset() + 1);
  }

  private static String quoted(String text) {
    return '"' + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
