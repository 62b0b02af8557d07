package dev.telestion.resolver.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.ClassPath;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Decides whether a verticle runs on the launcher's Vert.x, or on a Vert.x 5 that it brings. */
final class VertxChoice {
  private static final String ONLY_IN_FIVE = "io/vertx/core/Deployable.class";
  private static final String VERSION = "META-INF/vertx/vertx-version.txt";

  private VertxChoice() {}

  /**
   * Null for the launcher's.
   *
   * @param loader the one that it would have in the launcher
   * @param wanted what its descriptor says
   */
  static @Nullable OwnVertx of(
      String className, ClassPath classPath, ClassLoader loader, @Nullable Long wanted) {
    if (wanted != null && wanted == 4) {
      return null;
    } else if (loader.getResource(ONLY_IN_FIVE) == null && wanted == null) {
      return null;
    }
    List<Path> entries = new ArrayList<>(new LinkedHashSet<>(classPath.allEntries()));
    List<Path> servicePath = classPath.root().entries();
    Path home = firstWith(className.replace('.', '/') + ".class", entries);
    if (home == null) {
      return null;
    }
    boolean isFromArchive = classPath.archive() != null && !servicePath.contains(home);
    if (isFromArchive) {
      // What is there for Vert.x 4 would offer itself to the service's Vert.x as an add-on.
      entries.removeAll(servicePath);
    } else {
      entries.remove(home);
      entries.add(0, home);
    }
    Path core = firstWith(ONLY_IN_FIVE, entries);
    if (core == null && wanted != null) {
      throw new StartException(
          "Class "
              + className
              + " has \"vertx\": 5, but does not bring Vert.x 5.\n"
              + VerticleClass.BRING_IT);
    }
    // The service path is shared, and a source is compiled against the launcher's Vert.x, so there
    // a Vert.x 5 may well be meant for another service.
    boolean isItsOwn =
        wanted != null || home.equals(core) || (isFromArchive && classPath.sourceFolder() == null);
    return core != null && (isItsOwn || needsFive(className, loader))
        ? new OwnVertx(versionOf(core), List.copyOf(entries))
        : null;
  }

  private static boolean needsFive(String className, ClassLoader loader) {
    try {
      return VerticleClass.isDeployable(Class.forName(className, /* initialize= */ false, loader));
    } catch (ClassNotFoundException | LinkageError | SecurityException reportedByTheCheck) {
      return false;
    }
  }

  private static @Nullable Path firstWith(String file, List<Path> entries) {
    return entries.stream().filter(entry -> read(entry, file, 0) != null).findFirst().orElse(null);
  }

  private static String versionOf(Path core) {
    String version = requireNonNullElse(read(core, VERSION, 40), "").strip();
    return version.matches("[5-9][\\w.-]+") ? version : "5";
  }

  /** The beginning of a file in a folder or jar. Null if it has none. */
  private static @Nullable String read(Path entry, String file, int bytes) {
    try (ZipFile jar = Files.isDirectory(entry) ? null : new ZipFile(entry.toFile())) {
      ZipEntry found = jar == null ? null : jar.getEntry(file);
      if (jar != null && found == null) {
        return null;
      }
      try (InputStream in =
          jar == null ? Files.newInputStream(entry.resolve(file)) : jar.getInputStream(found)) {
        return new String(in.readNBytes(bytes), UTF_8);
      }
    } catch (IOException absent) {
      return null;
    }
  }
}
