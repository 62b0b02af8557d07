package dev.telestion.common.http;

import static java.util.Objects.requireNonNullElse;

import java.net.IDN;
import java.net.URI;
import java.util.Locale;

/** Scheme, host and port, in the form in which two can be compared (RFC 9110, 4.3.1). */
public record Origin(boolean https, String host, int port) {
  /**
   * The origin of an http or https URL.
   *
   * @throws IllegalArgumentException for anything else
   */
  public static Origin of(URI url) {
    boolean https = "https".equalsIgnoreCase(url.getScheme());
    if (!https && !"http".equalsIgnoreCase(url.getScheme())) {
      throw new IllegalArgumentException("it is not an http or https URL");
    }
    return parse(url, https ? 443 : 80);
  }

  // By hand, because URI gives no host for a name with an underscore.
  public static Origin parse(URI url, int defaultPort) {
    boolean https = "https".equalsIgnoreCase(url.getScheme());
    String authority = requireNonNullElse(url.getRawAuthority(), "");
    String address = authority.substring(authority.lastIndexOf('@') + 1);
    int colon = address.lastIndexOf(':');
    boolean hasPort = colon > address.lastIndexOf(']');
    String host = hasPort ? address.substring(0, colon) : address;
    String digits = hasPort ? address.substring(colon + 1) : "";
    boolean numeric = digits.length() <= 5 && digits.chars().allMatch(c -> c >= '0' && c <= '9');
    int port = digits.isEmpty() ? defaultPort : numeric ? Integer.parseInt(digits) : 0;
    if (host.isEmpty() || port < 1 || port > 65535) {
      throw new IllegalArgumentException("its host or port is missing or not valid");
    }
    boolean ascii = host.chars().allMatch(c -> c < 128);
    return new Origin(https, (ascii ? host : IDN.toASCII(host)).toLowerCase(Locale.ROOT), port);
  }

  /** The URL without user info, query and fragment: free of secrets, and spelt one way. */
  public static String resource(URI url) {
    return of(url) + path(url);
  }

  public static String path(URI url) {
    String path = url.getRawPath();
    return path == null || path.isEmpty() ? "/" : path;
  }

  public String scheme() {
    return https ? "https" : "http";
  }

  @Override
  public String toString() {
    return scheme() + "://" + host + (port == (https ? 443 : 80) ? "" : ":" + port);
  }
}
