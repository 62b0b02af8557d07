package dev.telestion.runtimes.java;

import dev.telestion.archives.cache.Cache;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.resolver.lookup.FileStamps;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest compilations, a jar each. Whatever goes wrong here costs only a compilation. */
final class CompilationCache {
  private static final Logger LOG = LoggerFactory.getLogger(CompilationCache.class);
  private static final String FOLDER = "java";
  // Part of each key, so that no release reads another's layout.
  private static final int FORMAT = 1;
  private static final int MOST_KEPT = 500;

  private final Cache cache;

  CompilationCache(Cache cache) {
    this.cache = cache;
  }

  static List<Path> launcherLibraries() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(Path::of)
        .toList();
  }

  /** Names no path of a source or library, which an archive has a new one of at each start. */
  static String keyOf(Path main, String text, List<Path> classPath) {
    StringBuilder key =
        new StringBuilder(
            FORMAT + " " + Runtime.version().feature() + " " + main.getFileName() + "\n");
    launcherLibraries().forEach(library -> key.append(FileStamps.of(library)));
    for (Path entry : classPath) {
      key.append(Files.isDirectory(entry) ? "folder" : contentOf(entry)).append('\n');
    }
    return Compilation.digest(key + text);
  }

  Optional<Compilation> find(String key) {
    Path jar = cache.root().resolve("runtimes").resolve(FOLDER).resolve(key + ".jar");
    try {
      return Optional.of(Compilation.fromJar(jar));
    } catch (IOException e) {
      LOG.debug("No classes in {}: {}", jar, Failures.reason(e));
      return Optional.empty();
    }
  }

  void store(String key, Compilation compilation) {
    try {
      Path folder = cache.folder(FOLDER);
      Folders.replace(folder.resolve(key + ".jar"), compilation.toJar());
      List<Path> files = Folders.list(folder);
      if (files.size() > MOST_KEPT) {
        Map<Path, Long> times = new HashMap<>();
        files.forEach(file -> times.put(file, file.toFile().lastModified()));
        for (Path old :
            files.stream()
                .sorted(Comparator.comparing(times::get))
                .limit(files.size() - MOST_KEPT)
                .toList()) {
          Files.deleteIfExists(old);
        }
      }
    } catch (IOException e) {
      LOG.debug("Cannot keep classes in {}: {}", cache.root(), Failures.reason(e));
    }
  }

  /** From the zip's directory, which spares reading the whole of a large library. */
  private static String contentOf(Path jar) {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return Compilation.digest(
          zip.stream()
              .filter(entry -> entry.getName().endsWith(".class"))
              .map(entry -> entry.getName() + entry.getCrc())
              .collect(Collectors.joining("\n")));
    } catch (IOException e) {
      return FileStamps.of(jar);
    }
  }
}
