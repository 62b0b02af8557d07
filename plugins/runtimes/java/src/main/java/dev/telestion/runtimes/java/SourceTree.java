package dev.telestion.runtimes.java;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.resolver.lookup.FileStamps;
import dev.telestion.resolver.spi.Sources;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Where the sources of each package are, judging by where the main class's source is. */
final class SourceTree {
  static final String SUFFIX = ".java";

  private final Sources sources;
  private final String home;
  private final List<Path> classFolders;
  private final Path root;

  SourceTree(Sources sources, String mainClass, List<Path> classPath) {
    this.sources = sources;
    this.home = mainClass.substring(0, Math.max(0, mainClass.lastIndexOf('.')));
    this.classFolders = classPath.stream().filter(Files::isDirectory).toList();
    Path folder = sources.folder();
    Path above =
        home.isEmpty()
            ? folder
            : folder.resolve("../".repeat(Path.of(pathOf(home)).getNameCount())).normalize();
    this.root =
        above.resolve(pathOf(home)).equals(folder) && sources.allows(above) ? above : folder;
  }

  /** The main source's folder stands for its package, even if the names do not match. */
  Set<Path> foldersOf(String packageName) {
    Set<Path> folders = new LinkedHashSet<>();
    if (packageName.equals(home)) {
      folders.add(sources.folder());
    } else if (packageName.startsWith(home + ".")) {
      folders.add(sources.folder().resolve(pathOf(packageName.substring(home.length() + 1))));
    }
    if (!packageName.isEmpty()) {
      folders.add(root.resolve(pathOf(packageName)));
    }
    return folders;
  }

  /** The package's sources by binary name. */
  Map<String, Path> sourcesOf(String packageName) {
    Map<String, Path> files = new TreeMap<>();
    for (Path folder : foldersOf(packageName)) {
      for (String name : sources.list(folder, SUFFIX)) {
        files.putIfAbsent(
            (packageName.isEmpty() ? "" : packageName + ".")
                + name.substring(0, name.length() - SUFFIX.length()),
            folder.resolve(name));
      }
    }
    return files;
  }

  /** Changes when a source comes or goes that could hide another class, or a class file changes. */
  String digestOf(String packageName) {
    StringBuilder offer = new StringBuilder();
    sourcesOf(packageName)
        .values()
        .forEach(file -> offer.append(sources.folder().relativize(file)).append('\n'));
    for (Path classFolder : classFolders) {
      Path folder = classFolder.resolve(pathOf(packageName));
      String[] names = folder.toFile().list((parent, name) -> name.endsWith(".class"));
      Stream.of(requireNonNullElse(names, new String[0]))
          .sorted()
          .forEach(name -> offer.append(FileStamps.of(folder.resolve(name))));
    }
    return offer.isEmpty() ? "" : Compilation.digest(offer.toString());
  }

  private static String pathOf(String packageName) {
    return packageName.replace('.', '/');
  }
}
