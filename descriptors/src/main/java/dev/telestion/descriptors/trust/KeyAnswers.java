package dev.telestion.descriptors.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import java.io.IOException;

/** Reads what a key server has answered, now or in a stored copy. */
public final class KeyAnswers {
  private KeyAnswers() {}

  /** Keys as they are, or in Keybase's JSON. Anything else holds none. */
  public static Keyring parse(byte[] answer) {
    try {
      String text = Armour.text(answer).replace("\ufeff", "").strip();
      return Keyring.parse(text.startsWith("{") ? bundleOf(text) : answer);
    } catch (IOException | RuntimeException e) {
      return Keyring.EMPTY;
    }
  }

  private static byte[] bundleOf(String json) {
    return new JsonObject(json)
        .getJsonArray("keys")
        .getJsonObject(0)
        .getString("bundle")
        .getBytes(UTF_8);
  }
}
