package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonText;
import dev.telestion.config.TextDecoder;
import io.vertx.config.spi.ConfigProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import org.slf4j.LoggerFactory;

/**
 * A format for vertx-config's stores, in place of its own of that name, which may misread a file in
 * silence or quote a value in an error.
 */
public abstract class CarefulFormat implements ConfigProcessor {
  static final int MOST_BYTES = 8 << 20;
  static final int DEEPEST = 200;

  /** Ours alone: vertx-config's takes neither a byte-order mark nor notices a duplicate key. */
  public static final class Json extends CarefulFormat {
    @Override
    public String name() {
      return StoreReader.OURS + "json";
    }

    @Override
    JsonObject read(String text, String name) {
      try {
        return new JsonObject(JsonText.requireObject(JsonText.parse(text, name), name));
      } catch (JsonText.Empty empty) {
        return new JsonObject();
      }
    }
  }

  @Override
  public final Future<JsonObject> process(Vertx vertx, JsonObject configuration, Buffer input) {
    String name =
        configuration.containsKey("host")
            ? "its answer"
            : configuration.getString("path", "one of its files");
    return vertx.executeBlocking(
        () -> {
          if (input.length() > MOST_BYTES) {
            throw new BadInputException(
                name + " is larger than 8 MiB, the limit for a config file.");
          }
          String text = TextDecoder.decode(input.getBytes(), name);
          // From a host, that is more likely a fault than a wish.
          if (text.isBlank() && configuration.containsKey("host")) {
            throw new BadInputException(name + " is empty.");
          }
          return read(text, name);
        });
  }

  /** May block. */
  abstract JsonObject read(String text, String name);

  /** For what is read as the format says, but may not be meant so. The text must quote no value. */
  static void warn(String text) {
    LoggerFactory.getLogger(CarefulFormat.class).warn("{}", text);
  }
}
