package dev.telestion.resolver.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The loader of a service that brings Vert.x 5. Of the launcher it sees only the log, and our port
 * to the launcher. That is defined here anew, so that it works with the service's Vert.x.
 */
public final class OwnVertxLoader extends URLClassLoader {
  private static final ClassLoader LAUNCHER = OwnVertxLoader.class.getClassLoader();

  private static final List<String> PORT =
      List.of("dev.telestion.bus.", "dev.telestion.launcher.member.five.");
  private static final List<String> SHARED = List.of("org.slf4j.", "dev.telestion.");
  private static final String API = "dev.telestion.api.";

  static {
    registerAsParallelCapable();
  }

  public OwnVertxLoader(List<Path> entries) {
    super(ServiceClassLoader.urlsOf(entries), getPlatformClassLoader());
  }

  /** Whether the class, or one that it names among the classes of its own project, uses our API. */
  public boolean usesApi(String className) throws IOException {
    String main = className.replace('.', '/');
    // A project is known by the first two parts of its packages. Its libraries would take long.
    String project = main.contains("/") ? main.replaceFirst("^([^/]+/(?:[^/]+/)?).*", "$1") : main;
    Pattern names = Pattern.compile(Pattern.quote(project) + "[\\w$/]*");
    Set<String> seen = new HashSet<>(Set.of(main));
    for (Deque<String> open = new ArrayDeque<>(seen); !open.isEmpty(); ) {
      try (InputStream in = getResourceAsStream(open.remove() + ".class")) {
        String constants = in == null ? "" : new String(in.readAllBytes(), ISO_8859_1);
        if (constants.contains(API.replace('.', '/'))) {
          return true;
        }
        names
            .matcher(constants)
            .results()
            .map(MatchResult::group)
            .filter(seen::add)
            .forEach(open::add);
      }
    }
    return false;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith(API)) {
      throw new ClassNotFoundException(name + ": dev.telestion.api exists only for Vert.x 4");
    } else if (isIn(PORT, name)) {
      return ownCopy(name);
    } else if (isIn(SHARED, name)) {
      try {
        return LAUNCHER.loadClass(name);
      } catch (ClassNotFoundException notTheLaunchers) {
        // It may be the service's.
      }
    }
    return super.loadClass(name, resolve);
  }

  private Class<?> ownCopy(String name) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      URL original = LAUNCHER.getResource(name.replace('.', '/') + ".class");
      if (original == null) {
        throw new ClassNotFoundException(name);
      }
      try (InputStream in = LauncherResources.open(original)) {
        byte[] bytes = in.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
      }
    }
  }

  private static boolean isIn(List<String> packages, String name) {
    for (String prefix : packages) {
      if (name.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }
}
