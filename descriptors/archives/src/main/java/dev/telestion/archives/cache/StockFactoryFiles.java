package dev.telestion.archives.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What the stock HTTP factory left in the folder: each download under its encoded URL. */
public final class StockFactoryFiles {
  private static final byte[] ZIP_MAGIC = {'P', 'K'};

  private final Path root;

  StockFactoryFiles(Path root) {
    this.root = root;
  }

  public Optional<Path> file(URI url) {
    return Optional.of(root.resolve(URLEncoder.encode(url.toString(), UTF_8)))
        .filter(Files::isRegularFile);
  }

  List<Path> keys(List<Long> keyIds) throws IOException {
    List<String> ids = keyIds.stream().map(HexFormat.of()::toHexDigits).toList();
    return all().stream()
        .filter(
            file ->
                ids.stream()
                    .anyMatch(file.getFileName().toString().toLowerCase(Locale.ROOT)::contains))
        .toList();
  }

  List<Path> archives() throws IOException {
    List<Path> archives = new ArrayList<>();
    for (Path file : all()) {
      if (Arrays.equals(KeyValueFile.bytes(file, ZIP_MAGIC.length), ZIP_MAGIC)) {
        archives.add(file);
      }
    }
    return archives;
  }

  static Path signatureOf(Path archive) {
    return archive.resolveSibling(
        archive.getFileName().toString().replaceFirst("(%3F.*)?$", ".asc$1"));
  }

  private List<Path> all() throws IOException {
    return Folders.list(root).stream()
        .filter(
            file -> CacheNames.isOfUrl(file.getFileName().toString()) && Files.isRegularFile(file))
        .toList();
  }
}
