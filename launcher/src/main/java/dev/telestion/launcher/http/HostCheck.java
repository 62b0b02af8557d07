package dev.telestion.launcher.http;

import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which {@code Host} headers a server on loopback answers. Any web page can point a name of its own
 * at 127.0.0.1, and would then read the status through the operator's browser.
 */
record HostCheck(String ownName, boolean onLoopback) {
  private static final Pattern LOOPBACK =
      Pattern.compile("(.+\\.)?localhost|127(\\.\\d{1,3}){3}|\\[::1]");

  /** Browsers always send the header; simple probes may not. */
  boolean allows(@Nullable String header) {
    if (!onLoopback || header == null) {
      return true;
    }
    String name = header.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
    return LOOPBACK.matcher(name).matches() || name.equalsIgnoreCase(ownName);
  }
}
