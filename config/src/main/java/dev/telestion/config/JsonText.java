package dev.telestion.config;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.KeptFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON as people save it, into plain maps, lists, strings, numbers, booleans and null. Every
 * failure is a {@link BadInputException} that gives the place and quotes no value.
 */
public final class JsonText {
  private static final int MAX_BYTES = 8 << 20;

  /** There is nothing but blanks and comments. */
  public static final class Empty extends BadInputException {
    Empty(String message) {
      super(message);
    }
  }

  private JsonText() {}

  public static @Nullable Object read(Path file) {
    try (InputStream in = KeptFiles.open(file)) {
      return read(in, file.toString());
    } catch (IOException e) {
      throw new BadInputException("Cannot read " + file + ": " + Failures.reason(e) + ".", e);
    }
  }

  public static @Nullable Object read(InputStream in, String name) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new BadInputException(name + " is larger than 8 MiB, the limit for a JSON file.");
    }
    return parse(TextDecoder.decode(bytes, name), name);
  }

  public static @Nullable Object parse(String text, String name) {
    return new JsonReader(text, name).readDocument();
  }

  /** The value as an object, or an error that says what {@code name} holds instead. */
  public static Map<String, @Nullable Object> requireObject(@Nullable Object value, String name) {
    Map<String, @Nullable Object> object = JsonValues.asObject(value);
    if (object == null) {
      throw new BadInputException(
          name + " must be a JSON object { … }, but is " + JsonValues.kindOf(value) + ".");
    }
    return object;
  }
}
