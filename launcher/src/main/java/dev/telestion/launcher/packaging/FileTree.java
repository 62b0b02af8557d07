package dev.telestion.launcher.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The content of a package. It takes no order, owner, date or umask from the machine. */
final class FileTree {
  sealed interface Entry {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record File(byte[] content, boolean executable) implements Entry {}

  record Link(String target) implements Entry {}

  record Folder() implements Entry {}

  /** A folder's path ends in a slash, and so comes right before its content. */
  final SortedMap<String, Entry> entries = new TreeMap<>();

  /** Scripts are the files with a {@code #!} line. */
  void add(String path, byte[] content) {
    put(path, new File(content, content.length > 2 && content[0] == '#' && content[1] == '!'));
  }

  void add(String path, String text) {
    add(path, text.getBytes(UTF_8));
  }

  /** All files below the folder, except those below the given one. */
  void addAll(String prefix, Path folder, Path except) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (!file.startsWith(except)) {
          add(prefix + folder.relativize(file), Files.readAllBytes(file));
        }
      }
    }
  }

  void put(String path, Entry entry) {
    for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      entries.put(path.substring(0, slash + 1), new Folder());
    }
    entries.put(path, entry);
  }

  void writeTo(Path folder) throws IOException {
    for (var entry : entries.entrySet()) {
      if (entry.getValue() instanceof File file) {
        Files.write(folder.resolve(entry.getKey()), file.content());
      } else {
        Files.createDirectories(folder.resolve(entry.getKey()));
      }
    }
  }
}
