package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.config.JsonText;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Reads what a key server has answered, now or in a stored copy. */
public final class KeyServerAnswers {
  private KeyServerAnswers() {}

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
    return JsonText.parse(json, "the key server's answer") instanceof Map<?, ?> answer
            && answer.get("keys") instanceof List<?> keys
            && !keys.isEmpty()
            && keys.get(0) instanceof Map<?, ?> first
            && first.get("bundle") instanceof String bundle
        ? bundle.getBytes(UTF_8)
        : new byte[0];
  }
}
