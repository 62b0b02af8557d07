package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.common.Threads;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.spi.Runtimes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The archives of one resolution. Each is obtained once, and several at a time, so that a silent
 * host costs its time-out once rather than for each member.
 */
final class ArchiveDownloads {
  private final Supplier<ArchiveSource> newSource;
  private final Runtimes runtimes;
  private final Map<ArchiveLocation, String> avoided;
  private final Map<String, CompletableFuture<SharedArchive>> requested = new LinkedHashMap<>();
  private final Semaphore slots = new Semaphore(8);
  private @Nullable ArchiveSource source;

  /**
   * Nothing is set up until the first request.
   *
   * @param avoided versions that did not start, to be replaced by the last that did
   */
  ArchiveDownloads(
      Supplier<ArchiveSource> newSource, Runtimes runtimes, Map<ArchiveLocation, String> avoided) {
    this.newSource = newSource;
    this.runtimes = runtimes;
    this.avoided = avoided;
  }

  CompletableFuture<SharedArchive> request(ArchiveLocation location) {
    Object place = location instanceof ArchiveLocation.Remote remote ? remote.url() : location;
    return request(place + "#" + location.pin(), () -> obtain(location));
  }

  CompletableFuture<SharedArchive> request(Identifier.MavenArtifact artifact) {
    String key =
        String.join(":", "maven", artifact.group(), artifact.artifact(), artifact.version());
    return request(key, () -> runtimes.fetch(artifact, source(), avoided.keySet()));
  }

  private CompletableFuture<SharedArchive> request(String key, Supplier<Archive> obtain) {
    return requested.computeIfAbsent(
        key,
        unused ->
            CompletableFuture.supplyAsync(
                () -> new SharedArchive(obtain.get()), this::inBackground));
  }

  static SharedArchive await(CompletableFuture<SharedArchive> download) {
    try {
      return download.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Those that passed, once all requests have ended. */
  List<SharedArchive> obtained() {
    List<SharedArchive> archives = new ArrayList<>();
    for (CompletableFuture<SharedArchive> download : requested.values()) {
      download
          .handle((archive, failure) -> Optional.ofNullable(archive))
          .join()
          .ifPresent(archives::add);
    }
    return archives;
  }

  private Archive obtain(ArchiveLocation location) {
    Archive earlier =
        avoided.containsKey(location) ? source().lastStarted(location).orElse(null) : null;
    return earlier != null ? earlier : source().obtain(location);
  }

  private synchronized ArchiveSource source() {
    if (source == null) {
      source = newSource.get();
    }
    return source;
  }

  private void inBackground(Runnable download) {
    slots.acquireUninterruptibly();
    Runnable counted =
        () -> {
          try {
            download.run();
          } finally {
            slots.release();
          }
        };
    Threads.start("download", counted);
  }
}
