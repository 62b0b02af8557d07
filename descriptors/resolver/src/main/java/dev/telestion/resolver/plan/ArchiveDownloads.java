package dev.telestion.resolver.plan;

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
  private final VersionChooser chooser;
  private final Map<String, CompletableFuture<SharedArchive>> requested = new LinkedHashMap<>();
  private final Semaphore slots = new Semaphore(8);
  private @Nullable ArchiveSource source;

  /** Nothing is set up until the first request. */
  ArchiveDownloads(Supplier<ArchiveSource> newSource, Runtimes runtimes, VersionPolicy policy) {
    this.newSource = newSource;
    this.runtimes = runtimes;
    this.chooser = new VersionChooser(policy, this::source);
  }

  CompletableFuture<SharedArchive> request(ArchiveLocation location, ServiceNode asker) {
    Object place =
        location instanceof ArchiveLocation.OnDisk local ? local.file() : location.recordedAs();
    return request(
        new VersionChooser.Wanted(
            place.toString() + location.demand(),
            location.toString(),
            asker.optional,
            choice -> source().obtain(location, choice)));
  }

  CompletableFuture<SharedArchive> request(Identifier.MavenArtifact artifact, ServiceNode asker) {
    String key =
        String.join(":", "maven", artifact.group(), artifact.artifact(), artifact.version());
    return request(
        new VersionChooser.Wanted(
            key, key, asker.optional, choice -> runtimes.fetch(artifact, source(), choice)));
  }

  private CompletableFuture<SharedArchive> request(VersionChooser.Wanted wanted) {
    return requested.computeIfAbsent(
        wanted.key(),
        unused -> CompletableFuture.supplyAsync(() -> chooser.choose(wanted), this::inBackground));
  }

  Map<String, String> hostProblems() {
    return Map.copyOf(chooser.hostProblems);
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
