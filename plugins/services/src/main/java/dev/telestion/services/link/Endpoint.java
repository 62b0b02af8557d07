package dev.telestion.services.link;

import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port. */
public record Endpoint(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:udp://)?(?:\\[([^]]+)]|([^:\\s]+)):(\\d{1,5})");

  public static Endpoint parse(String key, String text) {
    Matcher parts = FORM.matcher(text.strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 65535) {
      throw new ServiceFailure(key + " must be HOST:PORT, such as 127.0.0.1:9000 or [::1]:9000");
    }
    return new Endpoint(parts.group(1) == null ? parts.group(2) : parts.group(1), port);
  }

  /** Blocks. */
  @SuppressWarnings("AddressSelection") // A datagram goes to one address, and gets no refusal.
  public InetSocketAddress resolve() throws UnknownHostException {
    return new InetSocketAddress(InetAddress.getByName(host), port);
  }

  public ServiceFailure cannotListen(String protocol, Throwable cause) {
    return new ServiceFailure(
        "Cannot listen on %s %s: %s. Choose another host or port."
            .formatted(protocol, this, Failures.reason(cause)));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
