package dev.telestion.runtimes.java;

import java.nio.file.Path;
import java.util.function.Supplier;
import javax.tools.SimpleJavaFileObject;
import org.jspecify.annotations.Nullable;

/** A source that is read once, and only if the compiler needs it. */
final class SourceFile extends SimpleJavaFileObject {
  final Path path;
  final String binaryName;
  private final Supplier<String> reader;
  private @Nullable String text;

  SourceFile(Path path, String binaryName, Supplier<String> reader) {
    super(path.toUri(), Kind.SOURCE);
    this.path = path;
    this.binaryName = binaryName;
    this.reader = reader;
  }

  /** Null if it was never read. */
  @Nullable String text() {
    return text;
  }

  @Override
  public String getCharContent(boolean ignoreEncodingErrors) {
    if (text == null) {
      text = reader.get();
    }
    return text;
  }
}
