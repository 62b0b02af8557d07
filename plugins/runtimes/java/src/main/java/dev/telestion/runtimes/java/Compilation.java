package dev.telestion.runtimes.java;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.BadInputException;
import dev.telestion.common.StartException;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonText;
import dev.telestion.resolver.spi.Sources;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Compiled classes, and what they were made from.
 *
 * @param classes by binary name
 * @param texts the digest of each source that was read, by its path from the main source's folder
 * @param packages the digest of what each package offered that the compiler looked into
 */
record Compilation(
    String mainClass,
    SortedMap<String, byte[]> classes,
    SortedMap<String, String> texts,
    SortedMap<String, String> packages) {
  private static final String CLASS = ".class";
  // The last entry, so that a jar which is cut short has none.
  private static final String RECORD = "META-INF/compilation.json";

  static String digest(String text) {
    return HashedFile.sha256Of(text.getBytes(UTF_8));
  }

  String fingerprint() {
    StringBuilder all = new StringBuilder(mainClass).append(texts);
    classes.values().forEach(code -> all.append(HashedFile.sha256Of(code)));
    return digest(all.toString());
  }

  /** Whether compiling again would give the same. */
  boolean isCurrent(Sources sources, List<Path> classPath) {
    SourceTree tree = new SourceTree(sources, mainClass, classPath);
    if (!packages.entrySet().stream()
        .allMatch(seen -> tree.digestOf(seen.getKey()).equals(seen.getValue()))) {
      return false;
    }
    try {
      return texts.entrySet().stream()
          .allMatch(
              read ->
                  digest(sources.read(sources.folder().resolve(read.getKey()).normalize()))
                      .equals(read.getValue()));
    } catch (StartException unreadable) {
      return false;
    }
  }

  byte[] toJar() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> compiled : classes.entrySet()) {
        zip.putNextEntry(new ZipEntry(compiled.getKey().replace('.', '/') + CLASS));
        zip.write(compiled.getValue());
      }
      zip.putNextEntry(new ZipEntry(RECORD));
      zip.write(
          JsonOutput.pretty(Map.of("main", mainClass, "texts", texts, "packages", packages))
              .getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  /** Reads what {@link #toJar} wrote. The zip's checksums show any damage. */
  static Compilation fromJar(Path jar) throws IOException {
    SortedMap<String, byte[]> classes = new TreeMap<>();
    try (ZipInputStream zip =
        new ZipInputStream(new ByteArrayInputStream(Files.readAllBytes(jar)))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        String name = entry.getName();
        if (name.equals(RECORD)) {
          Map<String, @Nullable Object> json =
              JsonText.requireObject(JsonText.read(zip, RECORD), RECORD);
          return new Compilation(
              String.valueOf(json.get("main")),
              classes,
              strings(json.get("texts")),
              strings(json.get("packages")));
        }
        classes.put(name.replaceFirst("\\.class$", "").replace('/', '.'), zip.readAllBytes());
      }
    } catch (BadInputException | IllegalArgumentException e) {
      throw new IOException("it is damaged", e);
    }
    throw new IOException("it is cut short");
  }

  private static SortedMap<String, String> strings(@Nullable Object json) {
    SortedMap<String, String> strings = new TreeMap<>();
    JsonText.requireObject(json, RECORD)
        .forEach((key, value) -> strings.put(key, String.valueOf(value)));
    return strings;
  }
}
