package dev.telestion.launcher.http;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where to serve.
 *
 * @param host a name or an address, without brackets
 * @param port 0 for any that is free
 */
public record ListenAddress(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:(?:\\[([\\w:.%]+)]|([\\w.-]*)):)?(\\d{1,5})");

  /** Reads {@code [HOST:]PORT}, or throws {@link IllegalArgumentException}. */
  public static ListenAddress parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches() || Integer.parseInt(form.group(3)) > 65_535) {
      throw new IllegalArgumentException(
          "expected a port up to 65535, or a host and a port: 8080, 0.0.0.0:8080 or [::1]:8080");
    }
    String host = form.group(1) != null ? form.group(1) : form.group(2);
    return new ListenAddress(
        host == null || host.isEmpty() ? "127.0.0.1" : host, Integer.parseInt(form.group(3)));
  }

  /** As {@link #parse} reads it. */
  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
