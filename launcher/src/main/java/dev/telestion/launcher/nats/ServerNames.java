package dev.telestion.launcher.nats;

import io.nats.client.impl.NatsServerPool;
import io.nats.client.support.NatsUri;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The client's list of servers, with host names that {@link URI} refuses for their underscores. */
final class ServerNames extends NatsServerPool {
  private static final String UNDERSCORE = "x--underscore--x";
  private static final Pattern HOST =
      Pattern.compile("(?<=^|[/@,\\s])[\\w.-]+(?=(?::\\d+)?/?\\s*(?:,|$))");

  /** The URLs in a spelling that the client takes. */
  static String disguise(String urls) {
    return HOST.matcher(urls).replaceAll(host -> host.group().replace("_", UNDERSCORE));
  }

  @Override
  public @Nullable NatsUri peekNextServer() {
    return revealed(super.peekNextServer());
  }

  @Override
  public @Nullable NatsUri nextServer() {
    return revealed(super.nextServer());
  }

  private static @Nullable NatsUri revealed(@Nullable NatsUri server) {
    try {
      return server == null || !server.getHost().contains(UNDERSCORE)
          ? server
          : new NatsUri(server.getUri()) {
            @Override
            public String getHost() {
              return super.getHost().replace(UNDERSCORE, "_");
            }
          };
    } catch (URISyntaxException e) {
      throw new IllegalStateException("The client has read this URL before");
    }
  }
}
