package dev.telestion.resolver.lookup;

import dev.telestion.common.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The operator's folders and jars as they are now, then the installation. */
public final class ServicePath {
  private final List<String> entries;
  private final Set<Path> folders = new LinkedHashSet<>();
  private final Set<Path> classPath = new LinkedHashSet<>();
  private final List<Path> jarFolders = new ArrayList<>();
  private final List<DescriptorRoot> roots = new ArrayList<>();

  /**
   * Lists what the entries hold.
   *
   * @param entries folders, jars, or {@code folder/*} for the jars in a folder
   */
  public ServicePath(List<String> entries) {
    this.entries = entries;
    for (String entry : entries) {
      Path path =
          Path.of(entry.endsWith("*") ? entry.substring(0, entry.length() - 1) + "." : entry);
      if (!Files.exists(path)) {
        throw new BadInputException(
            "The service path names " + entry + ", which does not exist. Check --service-path.");
      } else if (entry.endsWith("*")) {
        addJarsIn(path);
      } else if (Files.isDirectory(path)) {
        folders.add(path);
        classPath.add(path);
        roots.add(new DescriptorRoot.Folder(path));
        if (Files.isDirectory(path.resolve(DescriptorRoot.DESCRIPTORS))) {
          folders.add(path.resolve(DescriptorRoot.DESCRIPTORS));
          classPath.add(path.resolve(DescriptorRoot.DESCRIPTORS));
        }
        addJarsIn(path.resolve("plugins"));
      } else {
        addJar(path);
      }
    }
    roots.add(new DescriptorRoot.Installation(ServicePath.class.getClassLoader()));
  }

  public List<Path> folders() {
    return List.copyOf(folders);
  }

  public List<Path> classPath() {
    return List.copyOf(classPath);
  }

  /** The folders in which a new jar would count, whether they exist or not. */
  public List<Path> jarFolders() {
    return List.copyOf(jarFolders);
  }

  public Optional<JsonResource> findService(String name) {
    for (DescriptorRoot root : roots) {
      Optional<JsonResource> found = root.findService(name);
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  /** The names of all its JSON files, sorted. */
  public Set<String> serviceNames() {
    Set<String> names = new TreeSet<>();
    roots.forEach(root -> names.addAll(root.serviceNames()));
    return names;
  }

  /** The jar that holds the class, or the folder of its package. Empty for the installation. */
  public Optional<Path> homeOf(String className) {
    for (DescriptorRoot root : roots.subList(0, roots.size() - 1)) {
      JsonResource found = root.find(className.replace('.', '/') + ".class").orElse(null);
      if (found instanceof JsonResource.InZip entry) {
        return Optional.of(entry.zip());
      } else if (found instanceof JsonResource.OnDisk file) {
        return Optional.ofNullable(file.file().getParent());
      }
    }
    return Optional.empty();
  }

  private void addJarsIn(Path folder) {
    jarFolders.add(folder);
    for (String name : new TreeSet<>(new DescriptorRoot.Folder(folder).list(""))) {
      // macOS leaves "._x.jar" beside each file that it copies to a stick or a share.
      if (name.endsWith(".jar") && !name.startsWith(".")) {
        addJar(folder.resolve(name).normalize());
      }
    }
  }

  private void addJar(Path jar) {
    if (classPath.add(jar)) {
      roots.add(new DescriptorRoot.Zip(jar, jar.toString()));
    }
  }

  @Override
  public String toString() {
    return String.join(":", entries);
  }
}
