package dev.telestion.resolver.plan;

import dev.telestion.resolver.lookup.FileStamps;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The local files of one resolution, each stamped once. */
final class InputFiles {
  private final Map<Path, String> stamps = new HashMap<>();

  private final Map<Path, String> contents = new HashMap<>();
  private final Consumer<Map<Path, String>> listener;

  InputFiles(Consumer<Map<Path, String>> listener) {
    this.listener = listener;
  }

  /** Tells the listener of files, even after the resolution has ended. */
  void report(Map<Path, String> read) {
    listener.accept(read);
  }

  /** Returns the file's stamp. */
  String add(Path file) {
    return stamps.computeIfAbsent(file, FileStamps::of);
  }

  /** The same for the folder or jar of a main class, as a text that changes when its code does. */
  String addClasses(Path home, String mainClass) {
    String stamp = add(home);
    return mainClass.contains(".") || !Files.isDirectory(home)
        ? stamp
        : contents.computeIfAbsent(home, folder -> FileStamps.ofLoneClasses(folder).orElse(stamp));
  }

  Map<Path, String> toMap() {
    return Map.copyOf(stamps);
  }
}
