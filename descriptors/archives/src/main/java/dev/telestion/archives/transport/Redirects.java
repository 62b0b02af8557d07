package dev.telestion.archives.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.telestion.common.http.Origin;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Where a redirect leads (RFC 9110, 10.2.2 and 15.4). */
final class Redirects {
  static final int LIMIT = 16;

  private Redirects() {}

  static boolean isRedirect(int status) {
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
  }

  static URI follow(URI from, @Nullable String location) throws TransferException {
    if (location == null || location.isBlank()) {
      throw TransferFailures.redirect(Origin.of(from) + " sent a redirect without a Location");
    }
    try {
      String reference = escape(location.strip());
      URI base = new URI(Origin.resource(from));
      // URI.resolve follows RFC 2396, which drops the last segment before a bare query.
      URI target =
          reference.startsWith("?") ? new URI(base + reference) : base.resolve(new URI(reference));
      if (!Origin.of(target).https() && Origin.of(from).https()) {
        throw TransferFailures.redirect(
            "a redirect from https to http, to " + Origin.of(target) + ", is not followed");
      }
      return target;
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw TransferFailures.redirect(
          Origin.of(from) + " sent a redirect to something that is not an http or https URL");
    }
  }

  /** Hosts send spaces and raw UTF-8, which arrives here as one char for each byte. */
  private static String escape(String location) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : location.getBytes(ISO_8859_1)) {
      if (b <= ' ' || b == 127 || "\"<>\\^`{|}".indexOf(b) >= 0) {
        escaped.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      } else {
        escaped.append((char) b);
      }
    }
    return escaped.toString();
  }
}
