package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.RememberedSigners;
import dev.telestion.archives.trust.Signer;
import dev.telestion.common.Failures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An archive in its workspace. What is unpacked is never shared, so it needs no second check. */
final class VerifiedArchive implements Archive {
  private static final Logger LOG = LoggerFactory.getLogger(VerifiedArchive.class);

  private final ArchiveLocation location;
  private final ArchiveCopy copy;
  private final @Nullable Signer signer;
  private final ZipContent zip;
  private final List<String> libraries;
  private final Cache cache;
  private @Nullable List<Path> classPath;
  private @Nullable Path unpacked;
  private int copies;
  private boolean closed;

  VerifiedArchive(
      ArchiveLocation location,
      ArchiveCopy copy,
      @Nullable Signer signer,
      ZipContent zip,
      List<String> libraries,
      Cache cache) {
    this.location = location;
    this.copy = copy;
    this.signer = signer;
    this.zip = zip;
    this.libraries = libraries;
    this.cache = cache;
  }

  @Override
  public ArchiveLocation location() {
    return location;
  }

  @Override
  public Path file() {
    return copy.content().file();
  }

  @Override
  public String sha256() {
    return copy.content().sha256();
  }

  @Override
  public @Nullable String signer() {
    return signer == null ? null : signer.fingerprint().hex();
  }

  Archives.Verification verification() {
    return new Archives.Verification(sha256(), signer);
  }

  @Override
  public synchronized List<Path> classPath() {
    if (classPath == null) {
      List<Path> paths = new ArrayList<>(List.of(file()));
      if (!libraries.isEmpty()) {
        paths.addAll(zip.extract(libraries, copy.workspace().folder().resolve("class-path")));
      }
      classPath = List.copyOf(paths);
    }
    return classPath;
  }

  @Override
  public synchronized Path unpacked() {
    if (unpacked == null) {
      Path folder = copy.workspace().folder().resolve("unpacked");
      zip.unpack(folder);
      unpacked = folder;
    }
    return unpacked;
  }

  @Override
  public synchronized Path unpackAnew() {
    Path folder = copy.workspace().folder().resolve("unpacked-" + ++copies);
    zip.unpack(folder);
    return folder;
  }

  @Override
  public synchronized void markStarted() {
    // A pin can only ever mean one version, so there is none to fall back to or from.
    if (closed || location.pin() != null) {
      return;
    }
    try {
      if (location instanceof ArchiveLocation.Remote remote) {
        cache
            .entry(remote.url())
            .assign(CacheEntry.Role.STARTED, copy.content(), copy.signature(), copy.validators());
      }
      if (signer != null) {
        cache
            .signers()
            .markStarted(
                TrustPolicy.url(location),
                new RememberedSigners.Started(signer.signedAt(), sha256()));
      }
    } catch (IOException e) {
      LOG.warn(
          "Cannot record in the cache {} that {} started: {}.",
          cache.root(),
          location,
          Failures.reason(e));
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      copy.workspace().close();
    }
  }
}
