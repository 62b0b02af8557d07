package dev.telestion.resolver.lookup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;

/** Tells cheaply whether a file has changed. */
public final class FileStamps {
  private FileStamps() {}

  /**
   * A text that changes with the file. For a folder it changes with the code directly in it, but
   * not with the logs and data that services write there.
   */
  public static String of(Path path) {
    StringBuilder stamp = new StringBuilder();
    if (Files.isDirectory(path)) {
      for (String name : new TreeSet<>(new DescriptorRoot.Folder(path).list(""))) {
        if (name.endsWith(".class")
            || name.endsWith(".jar")
            || name.endsWith(".java")
            || name.endsWith(".js")) {
          append(path.resolve(name), stamp);
        }
      }
    } else {
      append(path, stamp);
    }
    return stamp.toString();
  }

  /**
   * A checksum of the classes in a folder, which a build that writes the same bytes again does not
   * change. Empty if they mention a subfolder, since a new date may then be the only sign that a
   * class or file in there has changed.
   */
  public static Optional<String> ofLoneClasses(Path folder) {
    CRC32 checksum = new CRC32();
    try {
      List<Path> files = Folders.list(folder);
      List<String> subfolders =
          files.stream().filter(Files::isDirectory).map(file -> file.getFileName() + "/").toList();
      for (Path file : files) {
        if (file.toString().endsWith(".class")) {
          byte[] code = Files.readAllBytes(file);
          if (subfolders.stream().anyMatch(new String(code, ISO_8859_1)::contains)) {
            return Optional.empty();
          }
          checksum.update(code);
        }
      }
      return Optional.of(folder + " " + checksum.getValue());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static void append(Path file, StringBuilder stamp) {
    stamp.append(file).append(' ');
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      stamp.append(attributes.size()).append(' ');
      stamp
          .append(attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS))
          .append(attributes.fileKey());
    } catch (IOException e) {
      stamp.append("missing");
    }
    stamp.append('\n');
  }
}
