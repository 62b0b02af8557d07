package dev.telestion.resolver.lookup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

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
