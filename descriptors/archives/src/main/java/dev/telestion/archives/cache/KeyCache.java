package dev.telestion.archives.cache;

import dev.telestion.archives.trust.KeyServerAnswers;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The keys that key servers have supplied. Being here makes no key trusted. */
public final class KeyCache {
  private final Cache cache;
  private final Path folder;

  KeyCache(Cache cache, Path folder) {
    this.cache = cache;
    this.folder = folder;
  }

  /** All of them, whichever server they came from, and the stock factory's with these ids. */
  public Keyring read(List<Long> keyIds) throws IOException {
    List<Keyring> keys = new ArrayList<>();
    for (Path file : Folders.list(folder)) {
      keys.add(readIfIntact(file));
    }
    for (Path file : cache.stockFiles().keys(keyIds)) {
      keys.add(readIfIntact(file));
    }
    return Keyring.merge(keys);
  }

  /** Adds to what is stored, so that a revocation once seen stays. */
  public void add(URI url, Keyring keys) throws IOException {
    Path file = folder.resolve(CacheNames.of(url));
    cache.locked(
        () -> {
          KeyValueFile.update(file, readIfIntact(file).plus(keys).armoured());
          return file;
        });
  }

  private static Keyring readIfIntact(Path file) {
    try {
      // Armour adds a third, and an older copy may be kept beside the current one.
      return KeyServerAnswers.parse(KeyValueFile.bytes(file, 4 * Keyring.MAX_BYTES));
    } catch (IOException e) {
      return Keyring.EMPTY;
    }
  }
}
