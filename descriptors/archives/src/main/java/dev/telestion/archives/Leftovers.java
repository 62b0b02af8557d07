package dev.telestion.archives;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * What a program may have done to the folder that its archive was unpacked into.
 *
 * @param files those that belong there, without links, which are cheap to make anew
 */
record Leftovers(Path root, Set<Path> files, Set<Path> folders) {
  private static final int BLOCK = 64 << 10;
  private static final Set<PosixFilePermission> PLAIN =
      PosixFilePermissions.fromString("rw-r--r--");
  private static final Set<PosixFilePermission> EXECUTABLE =
      PosixFilePermissions.fromString("rwxr-xr-x");

  static Leftovers of(ZipFile zip, Map<String, Integer> modes, Path folder) {
    Path root = folder.normalize();
    Leftovers leftovers = new Leftovers(root, new HashSet<>(), new HashSet<>(Set.of(root)));
    for (ZipEntry entry : Collections.list(zip.entries())) {
      Path path = root.resolve("./" + entry.getName()).normalize();
      if (!entry.isDirectory()
          && !UnixModes.isLink(modes.getOrDefault(entry.getName(), UnixModes.FILE))) {
        leftovers.files.add(path);
      }
      Path parent = entry.isDirectory() ? path : path.getParent();
      while (parent != null && leftovers.folders.add(parent)) {
        parent = parent.getParent();
      }
    }
    return leftovers;
  }

  /** Deletes all that is not of the name and kind of an entry. It follows no link. */
  void remove() throws IOException {
    remove(root);
  }

  private void remove(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      setMode(path, /* executable= */ true);
      for (Path child : Folders.list(path)) {
        remove(child);
      }
      if (!folders.contains(path)) {
        Files.delete(path);
      }
    } else if (!files.contains(path) || !Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
      Files.deleteIfExists(path);
    }
  }

  /** Compares every byte, since a program can forge a date or a checksum. */
  static boolean isIntact(ZipFile zip, ZipEntry entry, Path file) throws IOException {
    // Under a second name, the file could be changed from outside the folder.
    if (!Files.isRegularFile(file)
        || !Files.isReadable(file)
        || Files.size(file) != entry.getSize()
        || !Files.getAttribute(file, "unix:nlink").equals(1)) {
      return false;
    }
    try (InputStream expected = zip.getInputStream(entry);
        InputStream found = Files.newInputStream(file)) {
      for (byte[] block = expected.readNBytes(BLOCK);
          block.length > 0;
          block = expected.readNBytes(BLOCK)) {
        if (!Arrays.equals(block, found.readNBytes(BLOCK))) {
          return false;
        }
      }
      return true;
    }
  }

  static void setMode(Path path, boolean executable) throws IOException {
    Set<PosixFilePermission> mode = executable ? EXECUTABLE : PLAIN;
    try {
      if (!Files.getPosixFilePermissions(path).equals(mode)) {
        Files.setPosixFilePermissions(path, mode);
      }
    } catch (FileSystemException e) {
      // A file system such as FAT gives all files the same mode.
    }
  }
}
