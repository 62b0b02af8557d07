package dev.telestion.common;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/** File operations after which a reader, or the next boot, sees the old state or the new one. */
public final class Folders {
  private Folders() {}

  /** The children in order of name; none if there is no such folder. */
  public static List<Path> list(Path folder) throws IOException {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(folder)) {
      for (Path child : stream) {
        children.add(child);
      }
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    Collections.sort(children);
    return children;
  }

  /** Only a shell takes a tilde for the home folder, and not even a shell after "--option=". */
  public static Optional<String> tildeWarning(String setting, String path) {
    return path.startsWith("~")
        ? Optional.of(
            "%s is %s, and no shell has expanded its ~, so that is a folder's name here. Write the whole path."
                .formatted(setting, path))
        : Optional.empty();
  }

  /** A hidden name beside the file, under which to prepare its next content. */
  public static Path draftOf(Path file) {
    return file.resolveSibling(
        "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".draft");
  }

  public static void replace(Path file, byte[] content) throws IOException {
    Path draft = draftOf(file);
    try {
      Files.write(draft, content, StandardOpenOption.CREATE_NEW);
      promote(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Puts a finished draft on the disk, and then in the file's place. */
  public static void promote(Path draft, Path file) throws IOException {
    flush(draft);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    try {
      flush(requireNonNull(file.toAbsolutePath().getParent()));
    } catch (IOException e) {
      // Not every file system can flush a folder. The rename is atomic all the same.
    }
  }

  public static void flush(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  /** Gives the content a second name, which outlives the first; by copying where it must. */
  public static void link(Path existing, Path name) throws IOException {
    try {
      Files.createLink(name, existing);
    } catch (FileSystemException | UnsupportedOperationException e) {
      Files.copy(existing, name);
    }
  }

  /** A copy that no write to the original can reach, or on a full disk at least a second name. */
  public static void copy(Path existing, Path name) throws IOException {
    try {
      Files.copy(existing, name);
    } catch (IOException e) {
      Files.deleteIfExists(name);
      link(existing, name);
    }
  }

  /** Deletes a file or a whole folder, without following links. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      for (Path child : list(path)) {
        delete(child);
      }
    }
    Files.deleteIfExists(path);
  }

  /** The bytes that may still be written to the folder's disk, even if it is yet to be created. */
  public static long freeRoom(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    return existing.toFile().getUsableSpace();
  }

  /** The bytes in a file or a whole folder. */
  public static long size(Path path) throws IOException {
    if (!Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      return path.toFile().length();
    }
    long size = 0;
    for (Path child : list(path)) {
      size += size(child);
    }
    return size;
  }
}
