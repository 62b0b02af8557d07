package dev.telestion.archives.cache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.transport.Validators;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A small record on disk: {@code key=value} lines, replaced as a whole. */
final class KeyValueFile {
  private static final int MAX_BYTES = 1 << 20;

  private final Map<String, String> values = new TreeMap<>();

  /** Empty if there is no such file. Lines that are damaged are left out. */
  static KeyValueFile read(Path file) throws IOException {
    KeyValueFile fields = new KeyValueFile();
    for (String line : new String(bytes(file, MAX_BYTES), ISO_8859_1).split("\n", -1)) {
      int equals = line.indexOf('=');
      if (equals > 0 && line.chars().allMatch(c -> c >= ' ' && c < 127)) {
        fields.values.put(line.substring(0, equals), line.substring(equals + 1));
      }
    }
    return fields;
  }

  /** The start of a file, or nothing if it does not exist. */
  static byte[] bytes(Path file, int limit) throws IOException {
    if (!file.toFile().exists()) {
      return new byte[0];
    }
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(limit);
    } catch (NoSuchFileException e) {
      return new byte[0];
    }
  }

  @Nullable String get(String key) {
    return values.get(key);
  }

  /** A null value removes the key. */
  KeyValueFile put(String key, @Nullable String value) {
    if (value == null) {
      values.remove(key);
    } else {
      values.put(key, value);
    }
    return this;
  }

  void removeAll(String prefix) {
    values.keySet().removeIf(key -> key.startsWith(prefix));
  }

  Validators validators(String prefix) {
    return new Validators(
        requireNonNullElse(get(prefix + "source"), ""),
        get(prefix + "etag"),
        get(prefix + "last-modified"));
  }

  KeyValueFile putValidators(String prefix, Validators validators) {
    return put(prefix + "source", validators.source())
        .put(prefix + "etag", validators.etag())
        .put(prefix + "last-modified", validators.lastModified());
  }

  byte[] encode() {
    StringBuilder text = new StringBuilder();
    values.forEach((key, value) -> text.append(key).append('=').append(value).append('\n'));
    return text.toString().getBytes(ISO_8859_1);
  }

  /** Writes the file, unless it has that content already. */
  static void update(Path file, byte[] content) throws IOException {
    if (!file.toFile().exists() || !Arrays.equals(bytes(file, content.length + 1), content)) {
      Files.createDirectories(requireNonNull(file.getParent()));
      Folders.replace(file, content);
    }
  }
}
