package dev.telestion.archives.transport;

import dev.telestion.common.BadInputException;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import dev.telestion.common.http.Proxies;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How to reach hosts. Loads no HTTP or TLS class.
 *
 * @param login the operator's login, for {@code authOrigins}
 * @param retry how long to keep trying without progress
 * @param progressBar whether to draw a bar on stderr
 * @param clientOptions the stock factory's JSON options for Vert.x's client, by scheme
 */
public record TransportSettings(
    List<Path> caCertificates,
    boolean insecure,
    @Nullable Login login,
    List<Origin> authOrigins,
    Proxies proxies,
    Duration retry,
    boolean progressBar,
    Map<String, String> clientOptions) {
  public TransportSettings {
    caCertificates = List.copyOf(caCertificates);
    authOrigins = List.copyOf(authOrigins);
    clientOptions = Map.copyOf(clientOptions);
  }

  /**
   * Where the operator's login may go.
   *
   * @param named the archives that the operator named, whose one origin is the default
   */
  public Map<Origin, Login> logins(Collection<URI> named) {
    if (login == null) {
      return Map.of();
    }
    Set<Origin> origins = new LinkedHashSet<>(authOrigins);
    if (origins.isEmpty()) {
      named.forEach(url -> origins.add(Origin.of(url)));
      if (origins.size() > 1) {
        throw new BadInputException(
            "A login is set, but archives come from several hosts: "
                + origins
                + ".\nSay with --auth-origin URL which of them may get it.");
      }
    }
    Map<Origin, Login> logins = new HashMap<>();
    for (Origin origin : origins) {
      logins.put(origin, login);
    }
    return logins;
  }

  @Override
  public String toString() {
    return "TransportSettings"; // The client options may hold passwords.
  }
}
