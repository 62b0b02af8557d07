package dev.telestion.resolver.loading;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;

/**
 * Reads from the launcher's jar as it was at the start, although an upgrade has replaced the file.
 */
public final class LauncherResources {
  private LauncherResources() {}

  public static void pin() throws IOException {
    open(requireNonNull(LauncherResources.class.getResource("LauncherResources.class"))).close();
  }

  /** The JDK keeps a jar open once a connection to it uses the cache, which is otherwise off. */
  public static InputStream open(URL resource) throws IOException {
    URLConnection connection = resource.openConnection();
    connection.setUseCaches(true);
    return connection.getInputStream();
  }
}
