package dev.telestion.launcher.nats;

import dev.telestion.config.Secrets;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where and how to connect.
 *
 * @param url one server, or several with commas between them
 * @param name what the server lists the connection as
 * @param patience how long the first connection is tried for; null to go on at once, and join when
 *     the server appears
 * @param optional whether to go on without NATS if nothing listens at the URL
 */
public record NatsSettings(
    String url,
    @Nullable String user,
    @Nullable String password,
    NatsFiles files,
    String name,
    @Nullable Duration patience,
    boolean optional) {

  /** The URL without a login, which in NATS may also be a bare {@code token@host}. */
  String shownUrl() {
    int at = url.lastIndexOf('@');
    return at < 0 ? Secrets.redactUrls(url) : Secrets.MASK + url.substring(at);
  }

  @Override
  public String toString() {
    return name + " at " + shownUrl();
  }

  /** For a member's own process. It holds the secrets. */
  public JsonObject toJson() {
    return JsonObject.of(
        "url", url, "user", user, "password", password, "files", files.toJson(), "name", name);
  }

  public static NatsSettings joiningInBackground(JsonObject json) {
    return new NatsSettings(
        json.getString("url"),
        json.getString("user"),
        json.getString("password"),
        NatsFiles.of(json.getJsonObject("files")),
        json.getString("name"),
        null,
        /* optional= */ false);
  }
}
