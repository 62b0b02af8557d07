package dev.telestion.descriptors.plan;

import dev.telestion.config.ConfigException;
import dev.telestion.descriptors.loading.ClassPath;
import dev.telestion.descriptors.loading.HeldArchive;
import dev.telestion.descriptors.lookup.ServicePath;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * From where an identifier is read.
 *
 * @param archive the archive that holds the descriptor, if any
 * @param folder the descriptor's folder; in an archive it may be relative to the archive's root
 * @param caller the class path of the service that deploys the identifier, if one does
 */
record Scope(@Nullable HeldArchive archive, @Nullable Path folder, @Nullable ClassPath caller) {
  static final Scope OPERATOR = new Scope(null, null, null);

  static Scope of(@Nullable ClassPath caller) {
    return caller == null ? OPERATOR : new Scope(caller.archive(), caller.sourceFolder(), caller);
  }

  Scope in(@Nullable Path otherFolder) {
    return new Scope(archive, otherFolder, caller);
  }

  /** The same outside any archive, as for a descriptor on the service path. */
  Scope onServicePath(@Nullable Path otherFolder) {
    return new Scope(null, otherFolder, archive == null ? caller : null);
  }

  /** A relative path is tried beside the descriptor first. From an archive, it stays inside. */
  Optional<Path> find(String name, ServicePath servicePath) {
    Path path = pathOf(name);
    if (path.isAbsolute()) {
      return Files.exists(path) ? Optional.of(path) : Optional.empty();
    }
    Path top = archive == null ? Path.of("") : archive.get().unpacked();
    List<Path> bases = new ArrayList<>();
    if (folder != null) {
      bases.add(top.resolve(folder));
    }
    bases.add(top);
    if (archive == null) {
      bases.addAll(servicePath.folders());
    }
    for (Path base : bases) {
      Path file = base.resolve(path);
      if (Files.exists(file) && (archive == null || file.normalize().startsWith(top.normalize()))) {
        return Optional.of(file);
      }
    }
    return Optional.empty();
  }

  Path require(String name, ServicePath servicePath) {
    Path file = find(name, servicePath).orElse(null);
    if (file != null) {
      return file;
    }
    String where =
        pathOf(name).isAbsolute()
            ? ""
            : archive != null
                ? " in " + archive.get().location()
                : (folder == null ? "" : " beside the descriptor,")
                    + " in the working folder or on the service path";
    throw new ConfigException("There is no " + name + where + ".");
  }

  private static Path pathOf(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new ConfigException("\"" + name + "\" is not a path: " + e.getReason() + ".", e);
    }
  }
}
