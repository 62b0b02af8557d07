package dev.telestion.api;

import dev.telestion.api.internal.RecordJson;
import dev.telestion.api.internal.VerticleScope;
import io.vertx.core.Handler;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Makes a record a message: {@code record Reading(int value) implements JsonMessage {}}.
 *
 * <p>It travels as a plain JSON object, so the other side needs neither the class nor Java. Unknown
 * fields are ignored. A missing field is null, or an error if its type is primitive.
 */
public interface JsonMessage {
  default JsonObject json() {
    return RecordJson.encode(this);
  }

  /**
   * Decodes a {@code JsonObject}, JSON text in a {@code String}, {@code Buffer} or {@code byte[]},
   * or a {@code Message} with such a body.
   *
   * @throws DecodeException if the body is no {@code T}
   */
  static <T extends JsonMessage> T from(@Nullable Object body, Class<T> type) {
    return RecordJson.decode(body instanceof Message<?> message ? message.body() : body, type);
  }

  /**
   * Decodes as {@link #from} does, and calls the handler. A body that does not decode is logged and
   * counted as an error, and its request, if any, fails with code 400.
   *
   * @return whether the handler was called
   */
  static <T extends JsonMessage> boolean on(
      Class<T> type, @Nullable Object message, Handler<T> handler) {
    return on(
        type,
        message,
        handler,
        problem -> {
          String what = String.valueOf(problem.getMessage());
          if (message instanceof Message<?> request) {
            request.fail(400, what);
            what += " (at " + request.address() + ")";
          }
          LoggerFactory.getLogger(type).warn("{}", what);
          VerticleScope.countErrorHere(what);
        });
  }

  /** Like {@link #on(Class, Object, Handler)}, but leaves a bad body to the second handler. */
  static <T extends JsonMessage> boolean on(
      Class<T> type,
      @Nullable Object message,
      Handler<T> handler,
      Handler<RuntimeException> undecodable) {
    T decoded;
    try {
      decoded = from(message, type);
    } catch (DecodeException e) {
      undecodable.handle(e);
      return false;
    }
    handler.handle(decoded);
    return true;
  }
}
