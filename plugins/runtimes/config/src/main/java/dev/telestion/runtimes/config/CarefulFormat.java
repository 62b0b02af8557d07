package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonText;
import dev.telestion.config.TextDecoder;
import io.vertx.config.spi.ConfigProcessor;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;

/**
 * One of vertx-config's formats, behind checks that rule out a silent misreading and an error that
 * quotes a value.
 */
public abstract class CarefulFormat implements ConfigProcessor {
  static final int MOST_BYTES = 8 << 20;

  /** Ours alone: vertx-config's takes neither a byte-order mark nor notices a duplicate key. */
  public static final class Json extends CarefulFormat {
    @Override
    public String name() {
      return StoreReader.OURS + "json";
    }

    @Override
    Future<JsonObject> read(Vertx vertx, String text, String name) {
      return Future.succeededFuture(
          new JsonObject(JsonText.requireObject(JsonText.parse(text, name), name)));
    }
  }

  @Override
  public final Future<JsonObject> process(Vertx vertx, JsonObject configuration, Buffer input) {
    String name =
        configuration.containsKey("host")
            ? "its answer"
            : configuration.getString("path", "one of its files");
    return vertx
        .executeBlocking(
            () -> {
              if (input.length() > MOST_BYTES) {
                throw new BadInputException(
                    name + " is larger than 8 MiB, the limit for a config file.");
              }
              String text = TextDecoder.decode(input.getBytes(), name);
              if (text.isBlank()) {
                throw new BadInputException(name + " is empty.");
              }
              return read(vertx, text, name);
            })
        .compose(result -> result);
  }

  /** May block. */
  abstract Future<JsonObject> read(Vertx vertx, String text, String name);
}
