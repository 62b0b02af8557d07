package dev.telestion.archives.cache;

import dev.telestion.archives.releases.Release;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Lists and prunes the archives in the cache. Keys and remembered signers are never pruned. */
public final class CacheInventory {
  private final Cache cache;

  /**
   * All that is kept for one URL.
   *
   * @param url safe to show
   * @param sha256 of the current version, if known
   * @param started the SHA-256 of the last version that started and has not failed
   * @param running the digests of the versions that launchers run
   * @param held whether a live process has any version open, if only to download it
   */
  public record Item(
      String url,
      @Nullable String sha256,
      @Nullable String started,
      long bytes,
      Instant lastUsed,
      List<String> running,
      boolean held,
      Path path) {}

  public CacheInventory(Cache cache) {
    this.cache = cache;
  }

  public List<Item> list() throws IOException {
    if (!Files.isDirectory(cache.root())) {
      return List.of();
    }
    return Files.isWritable(cache.root())
        ? cache.locked(() -> items(Workspace.sweep(cache)))
        : items(Set.of());
  }

  /** Removes, and returns, those that are chosen and that no live process uses. */
  public List<Item> prune(Predicate<Item> chosen) throws IOException {
    if (!Files.isDirectory(cache.root())) {
      return List.of();
    }
    return cache.locked(
        () -> {
          List<Item> pruned =
              items(Workspace.sweep(cache)).stream()
                  .filter(item -> !item.held() && chosen.test(item))
                  .toList();
          for (Item item : pruned) {
            if (Files.isRegularFile(item.path())
                && Files.exists(StockFactoryFiles.signatureOf(item.path()))) {
              Files.delete(StockFactoryFiles.signatureOf(item.path()));
            }
            Folders.delete(item.path());
          }
          return pruned;
        });
  }

  private List<Item> items(Set<String> used) throws IOException {
    List<Item> items = new ArrayList<>();
    Map<String, Set<String>> running = Workspace.running(cache);
    for (Path folder : Folders.list(cache.archives())) {
      String name = folder.getFileName().toString();
      if (CacheNames.isOfUrl(name)) {
        CacheEntry entry = new CacheEntry(cache, folder);
        Optional<String> started =
            entry.history().fallbacks().stream().map(Release::sha256).findFirst();
        items.add(
            new Item(
                CacheNames.decode(name),
                entry
                    .current()
                    .map(CachedVersion::sha256)
                    .or(() -> entry.pins().stream().findFirst())
                    .or(() -> started)
                    .orElse(null),
                started.orElse(null),
                Folders.size(folder),
                entry.lastUsed(),
                List.copyOf(running.getOrDefault(name, Set.of())),
                used.contains(name),
                folder));
      }
    }
    for (Path file : cache.stockFiles().archives()) {
      String name = file.getFileName().toString();
      items.add(
          new Item(
              CacheNames.decode(name),
              null,
              null,
              Files.size(file),
              Files.getLastModifiedTime(file).toInstant(),
              List.copyOf(running.getOrDefault(name, Set.of())),
              used.contains(name),
              file));
    }
    return items;
  }
}
