package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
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
record LookupScope(
    @Nullable SharedArchive archive, @Nullable Path folder, @Nullable ClassPath caller) {
  static final LookupScope OPERATOR = new LookupScope(null, null, null);

  static LookupScope of(@Nullable ClassPath caller) {
    return caller == null
        ? OPERATOR
        : new LookupScope(caller.archive(), caller.sourceFolder(), caller);
  }

  LookupScope in(@Nullable Path otherFolder) {
    return new LookupScope(archive, otherFolder, caller);
  }

  /** The same outside any archive, as for a descriptor on the service path. */
  LookupScope onServicePath(@Nullable Path otherFolder) {
    return new LookupScope(null, otherFolder, archive == null ? caller : null);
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

  /** From a descriptor in a folder of an archive, ../ leads to the archive's root first. */
  boolean hasBesideDescriptor(String name) {
    if (archive == null || folder == null) {
      return false;
    }
    Path top = archive.get().unpacked().normalize();
    Path file = top.resolve(besideDescriptor(name)).normalize();
    return file.startsWith(top) && Files.exists(file);
  }

  Path besideDescriptor(String name) {
    return folder == null ? pathOf(name) : folder.resolve(pathOf(name));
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
    String limit =
        archive != null && name.contains("..")
            ? " Only ../NAME.zip leads out of an archive, to the one beside it."
            : "";
    throw new BadInputException("There is no " + name + where + "." + limit);
  }

  private static Path pathOf(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new BadInputException("\"" + name + "\" is not a path: " + e.getReason() + ".", e);
    }
  }
}
