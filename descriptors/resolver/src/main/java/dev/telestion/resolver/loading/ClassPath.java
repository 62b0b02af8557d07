package dev.telestion.resolver.loading;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a class loader is made from. Services share a loader if their keys, and those of the
 * parents, are the same.
 *
 * @param ownFirst the classes that it takes from its entries before it asks its parent: names, or
 *     prefixes that end with {@code *}
 * @param archive the archive in which services with this loader look first
 * @param sourceFolder the folder of the source or script that the loader was made for
 */
public record ClassPath(
    String key,
    List<Path> entries,
    List<String> ownFirst,
    @Nullable ClassPath parent,
    @Nullable SharedArchive archive,
    @Nullable Path sourceFolder) {
  public static final List<String> EVERY_CLASS = List.of("*");

  /** The service path's, which is every other's ancestor. */
  public ClassPath root() {
    return parent == null ? this : parent.root();
  }

  /** Its entries, then those of its ancestors. */
  public List<Path> allEntries() {
    List<Path> all = new ArrayList<>(entries);
    if (parent != null) {
      all.addAll(parent.allEntries());
    }
    return all;
  }

  String fullKey() {
    return parent == null ? key : key + "\n" + parent.fullKey();
  }

  boolean takesOwnFirst(String className) {
    for (String pattern : ownFirst) {
      if (pattern.endsWith("*")
          ? className.startsWith(pattern.substring(0, pattern.length() - 1))
          : className.equals(pattern) || className.startsWith(pattern + "$")) {
        return true;
      }
    }
    return false;
  }
}
