package dev.telestion.archives.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.http.Origin;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a redirect leads (RFC 9110, 10.2.2 and 15.4). */
final class Redirects {
  static final int LIMIT = 16;

  /** Scheme, authority, path and query, each with its delimiter (RFC 3986, appendix B). */
  private static final Pattern PARTS =
      Pattern.compile("([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\\?[^#]*)?(?:#.*)?");

  private Redirects() {}

  static boolean isRedirect(int status) {
    return status == 301 || status == 302 || status == 303 || status == 307 || status == 308;
  }

  static URI follow(URI from, @Nullable String location) throws TransferException {
    if (location == null || location.isBlank()) {
      throw TransferFailures.redirect(Origin.of(from) + " sent a redirect without a Location");
    }
    try {
      URI target = resolve(from, escape(location.strip()));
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

  /** By RFC 3986, 5.2. URI.resolve follows an older rule, and merges repeated slashes. */
  private static URI resolve(URI base, String reference) throws URISyntaxException {
    Matcher parts = PARTS.matcher(reference);
    if (!parts.matches()) {
      throw new IllegalArgumentException();
    }
    String scheme = requireNonNullElse(parts.group(1), base.getScheme() + ":");
    String authority = parts.group(2);
    String path = parts.group(3);
    String query = parts.group(4);
    if (authority == null && scheme.equalsIgnoreCase(base.getScheme() + ":")) {
      String basePath = Origin.path(base);
      authority = Origin.of(base).toString().substring(scheme.length());
      if (path.isEmpty()) {
        path = basePath;
        query = query != null || base.getRawQuery() == null ? query : "?" + base.getRawQuery();
      } else if (!path.startsWith("/")) {
        path = basePath.substring(0, basePath.lastIndexOf('/') + 1) + path;
      }
    }
    path = withoutDotSegments(path).replace("[", "%5B").replace("]", "%5D");
    return new URI(
        (scheme + requireNonNullElse(authority, "") + path + requireNonNullElse(query, ""))
            .replaceAll("%(?!\\p{XDigit}{2})", "%25"));
  }

  private static String withoutDotSegments(String path) {
    String[] segments = path.split("/", -1);
    Deque<String> kept = new ArrayDeque<>();
    for (int i = 1; i < segments.length; i++) {
      if (segments[i].equals("..")) {
        kept.pollLast();
      }
      if (!segments[i].matches("\\.\\.?")) {
        kept.add(segments[i]);
      } else if (i == segments.length - 1) {
        kept.add("");
      }
    }
    return "/" + String.join("/", kept);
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
