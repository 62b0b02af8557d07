package dev.telestion.launcher.nats;

import dev.telestion.config.Secrets;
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

  public NatsSettings joiningInBackground() {
    return new NatsSettings(url, user, password, files, name, null, /* optional= */ false);
  }
}
