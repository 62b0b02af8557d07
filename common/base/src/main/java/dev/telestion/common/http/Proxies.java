package dev.telestion.common.http;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.BadInputException;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.ProxyType;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which proxy serves a host: the flag's, the stock properties', or the environment's.
 *
 * @param stockPort 0 or less stands for Vert.x's default
 * @param preferred is asked before the environment
 */
public record Proxies(
    @Nullable String flag,
    @Nullable String stockHost,
    int stockPort,
    Map<String, String> environment,
    @Nullable Function<Origin, Optional<ProxyOptions>> preferred) {
  /**
   * The system property under which a launcher keeps its {@code --proxy} for the bundled services.
   */
  public static final String FLAG_PROPERTY = "telestion.proxy";

  public Proxies(
      @Nullable String flag,
      @Nullable String stockHost,
      int stockPort,
      Map<String, String> environment) {
    this(flag, stockHost, stockPort, Map.copyOf(environment), null);
  }

  @Override
  public String toString() {
    return "Proxies"; // They may hold passwords.
  }

  /** The same, but asking the function before the environment. */
  public Proxies aheadOfEnvironment(Function<Origin, Optional<ProxyOptions>> choice) {
    return new Proxies(flag, stockHost, stockPort, environment, choice);
  }

  /** Chooses for the origin, given the proxy in the client options, if they name one. */
  public Optional<ProxyOptions> choose(Origin origin, @Nullable ProxyOptions fromOptions) {
    if (flag != null) {
      return flag.isEmpty() || isExempt(origin)
          ? Optional.empty()
          : Optional.of(parse(flag, "--proxy"));
    }
    if (stockHost != null) {
      ProxyOptions proxy = fromOptions == null ? new ProxyOptions() : new ProxyOptions(fromOptions);
      proxy.setHost(stockHost).setType(ProxyType.HTTP);
      return Optional.of(stockPort > 0 ? proxy.setPort(stockPort) : proxy);
    }
    if (fromOptions != null) {
      return Optional.of(fromOptions);
    }
    return Optional.ofNullable(preferred)
        .flatMap(choice -> choice.apply(origin))
        .or(() -> fromEnvironment(origin));
  }

  private Optional<ProxyOptions> fromEnvironment(Origin origin) {
    for (String name : List.of(origin.scheme() + "_proxy", "all_proxy")) {
      if (!variable(name).isEmpty() && !isExempt(origin)) {
        return Optional.of(parse(variable(name), name));
      }
    }
    return Optional.empty();
  }

  private String variable(String name) {
    return environment
        .getOrDefault(name, environment.getOrDefault(name.toUpperCase(Locale.ROOT), ""))
        .strip();
  }

  private boolean isExempt(Origin origin) {
    return NoProxy.covers(variable("no_proxy"), origin);
  }

  private static ProxyOptions parse(String text, String setting) {
    try {
      URI url = new URI(text.contains("://") ? text : "http://" + text);
      ProxyType type =
          switch (requireNonNullElse(url.getScheme(), "").toLowerCase(Locale.ROOT)) {
            case "http" -> ProxyType.HTTP;
            case "socks", "socks5", "socks5h" -> ProxyType.SOCKS5;
            case "socks4", "socks4a" -> ProxyType.SOCKS4;
            default -> throw new IllegalArgumentException();
          };
      Origin address = Origin.parse(url, type == ProxyType.HTTP ? 80 : 1080);
      ProxyOptions proxy =
          new ProxyOptions().setType(type).setHost(address.host()).setPort(address.port());
      Login.userInfo(url)
          .ifPresent(user -> proxy.setUsername(user.getKey()).setPassword(user.getValue()));
      return proxy;
    } catch (URISyntaxException | IllegalArgumentException e) {
      // Neither the value nor the cause is passed on: they may hold a password.
      throw new BadInputException(
          "The proxy in "
              + setting
              + " is not valid.\nWrite it as http://HOST:PORT or socks5://HOST:PORT. A user and password go before the host, percent-encoded.");
    }
  }
}
