package dev.telestion.resolver.loading;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.ZipContent;
import dev.telestion.common.Folders;
import dev.telestion.common.Scratch;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.CodeSigner;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The folders and jars of one class loader, each opened on first use. Thread-safe. */
final class ClassPathEntries implements AutoCloseable {
  private static final long ROOM_FOR_FILES = 1 << 20;

  private static final int LARGEST_CLASS = 64 << 20;

  /** A class file, and where it lies. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Found(
      byte[] bytes, URL place, @Nullable Manifest manifest, CodeSigner @Nullable [] signers) {}

  private final ClassPath classPath;
  private final List<Path> entries;
  private final URL[] urls;
  private final Map<Path, Optional<JarFile>> jars = new HashMap<>();
  private final Map<Path, NavigableSet<String>> names = new HashMap<>();
  private final Set<Path> extracted = new HashSet<>();
  private @Nullable Path scratch;
  private boolean closed;

  ClassPathEntries(ClassPath classPath, URL[] urls) {
    this.classPath = classPath;
    this.entries = classPath.entries();
    this.urls = urls;
  }

  @Nullable Found find(String file) throws IOException {
    for (int i = 0; i < entries.size(); i++) {
      JarFile jar = jarAt(entries.get(i));
      JarEntry entry = jar == null ? null : jar.getJarEntry(file);
      if (jar != null && entry != null) {
        try (InputStream in = jar.getInputStream(entry)) {
          return new Found(
              in.readNBytes(LARGEST_CLASS), urls[i], jar.getManifest(), entry.getCodeSigners());
        }
      } else if (jar == null && new File(entries.get(i).toFile(), file).isFile()) {
        return new Found(Files.readAllBytes(entries.get(i).resolve(file)), urls[i], null, null);
      }
    }
    return null;
  }

  /**
   * A file or folder of that name on the disk. One from a jar is extracted for this loader alone.
   */
  synchronized @Nullable Path onDisk(String name) throws IOException {
    for (int i = 0; i < entries.size(); i++) {
      JarFile jar = jarAt(entries.get(i));
      if (jar == null) {
        if (Files.exists(entries.get(i).resolve(name))) {
          return entries.get(i).resolve(name).toAbsolutePath();
        }
        continue;
      }
      NavigableSet<String> all =
          names.computeIfAbsent(
              entries.get(i),
              key ->
                  jar.stream()
                      .map(JarEntry::getName)
                      .collect(Collectors.toCollection(TreeSet::new)));
      // Many zips have no entries for their folders. '0' is the character after '/'.
      Set<String> wanted = all.contains(name) ? Set.of(name) : all.subSet(name + "/", name + "0");
      if (!wanted.isEmpty()) {
        Path folder = scratch().resolve(String.valueOf(i));
        for (String inner : extracted.contains(folder.resolve(name)) ? Set.<String>of() : wanted) {
          extract(jar, inner, folder);
        }
        extracted.add(folder.resolve(name));
        return folder.resolve(name);
      }
    }
    return null;
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    for (Optional<JarFile> jar : jars.values()) {
      if (jar.isPresent()) {
        jar.get().close();
      }
    }
    if (scratch != null) {
      Folders.delete(scratch);
    }
  }

  private void extract(JarFile jar, String name, Path folder) throws IOException {
    if (ZipContent.leadsOutside(name) || extracted.contains(folder.resolve(name))) {
      return;
    }
    Path target = folder.resolve(name);
    Files.createDirectories(name.endsWith("/") ? target : requireNonNull(target.getParent()));
    if (!name.endsWith("/")) {
      try (InputStream in = jar.getInputStream(jar.getEntry(name))) {
        Files.copy(in, target, StandardCopyOption.REPLACE_EXISTING);
      }
      extracted.add(target);
    }
  }

  // Beside an archive, since the cache clears that folder even after a crash.
  private Path scratch() throws IOException {
    if (scratch == null) {
      SharedArchive archive = classPath.archive();
      Path beside = archive == null ? null : archive.get().file().getParent();
      scratch =
          beside != null && Scratch.hasRoom(beside, ROOM_FOR_FILES)
              ? Files.createTempDirectory(beside, "files")
              : Scratch.folder("telestion-files", ROOM_FOR_FILES);
    }
    return scratch;
  }

  /** Null for a folder, and like the JDK's loaders for anything that cannot be read. */
  private synchronized @Nullable JarFile jarAt(Path entry) {
    Optional<JarFile> jar = closed ? Optional.empty() : jars.get(entry);
    if (jar == null) {
      try {
        jar =
            Files.isRegularFile(entry)
                ? Optional.of(
                    new JarFile(
                        entry.toFile(),
                        /* verify= */ true,
                        ZipFile.OPEN_READ,
                        JarFile.runtimeVersion()))
                : Optional.empty();
      } catch (IOException e) {
        jar = Optional.empty();
      }
      jars.put(entry, jar);
    }
    return jar.orElse(null);
  }
}
