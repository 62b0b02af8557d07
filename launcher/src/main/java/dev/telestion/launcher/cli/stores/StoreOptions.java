package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.launcher.cli.common.Invocation;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Finds the operator's stores, for the commands that manage them. */
final class StoreOptions {
  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "The cache, which also remembers signers. Default: ~/.cache/telestion.")
  @Nullable Path cacheDir;

  private final Invocation invocation;

  interface CacheWork<T> {
    T apply(Cache cache) throws IOException;
  }

  StoreOptions(Invocation invocation) {
    this.invocation = invocation;
  }

  private ArchiveSettings settings() {
    return new ArchiveSettingsBuilder(invocation.environment(), System.getProperties())
        .cacheDir(cacheDir)
        .build();
  }

  TrustSettings trust() {
    return settings().trust();
  }

  <T> T inCache(CacheWork<T> work) {
    Cache cache = new Cache(settings().cacheDir());
    try {
      return work.apply(cache);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot use the cache "
              + cache.root()
              + ": "
              + Failures.reason(e)
              + ".\nRun this as the user who owns it, or name another with --cache-dir.",
          e);
    }
  }
}
