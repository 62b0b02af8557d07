package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.OpenCopies;
import dev.telestion.archives.cache.RememberedSigners;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import dev.telestion.archives.trust.Signer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An archive in its workspace. What is unpacked is never shared, so it needs no second check. */
final class VerifiedArchive implements Archive {

  private final ArchiveLocation location;
  private final Purpose purpose;
  private final ArchiveCopy copy;
  private final @Nullable Signer signer;
  private final UnpackedFiles files;
  private final List<String> libraries;
  private final Cache cache;
  private final @Nullable CacheEntry entry;
  private volatile Selection selection;
  private volatile @Nullable String label;
  private @Nullable List<Path> classPath;

  private boolean closed;

  VerifiedArchive(
      ArchiveRequest request,
      ArchiveCopy copy,
      @Nullable Signer signer,
      ZipContent zip,
      List<String> libraries) {
    this.location = request.location();
    this.purpose = request.purpose();
    this.copy = copy;
    this.signer = signer;
    this.files = new UnpackedFiles(zip, copy.workspace().folder());
    this.libraries = libraries;
    this.cache = request.cache();
    this.entry = request.entry().orElse(null);
    this.selection = entry == null ? Selection.PROVEN : Selection.of(sha256(), history());
    OpenCopies.add(copy.content());
  }

  VerifiedArchive asFallback(@Nullable String reason) {
    selection = selection.because(reason, selection.hostProblem());
    return this;
  }

  VerifiedArchive despite(@Nullable String hostProblem) {
    selection = selection.because(selection.fallbackReason(), hostProblem);
    return this;
  }

  ArchiveCopy copy() {
    return copy;
  }

  Purpose purpose() {
    return purpose;
  }

  @Override
  public @Nullable String label() {
    return label;
  }

  @Override
  public void labelAs(String label) {
    this.label = label;
  }

  @Override
  public Selection selection() {
    return selection;
  }

  @Override
  public ReleaseHistory history() {
    return entry == null ? ReleaseHistory.EMPTY : entry.history();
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
        paths.addAll(files.extract(libraries));
      }
      classPath = List.copyOf(paths);
    }
    return classPath;
  }

  @Override
  public Path unpacked() {
    return files.whole();
  }

  @Override
  public WorkingCopy workingCopy() {
    return files.workingCopy();
  }

  synchronized void markRunning() {
    if (!closed) {
      copy.workspace().markRunning(sha256());
    }
  }

  /** Only {@link ReleaseEvent#STARTED} needs the archive to be open. */
  synchronized void record(ReleaseEvent event, String launcher) throws IOException {
    if (entry == null || (closed && event.kind() == ReleaseEvent.Kind.STARTED)) {
      return;
    }
    if (event.kind() == ReleaseEvent.Kind.STARTED) {
      markRunning();
    }
    entry.record(event, copy.content(), copy.signature(), launcher);
    if (event.kind() == ReleaseEvent.Kind.STARTED && signer != null) {
      cache
          .signers()
          .markStarted(
              location.recordedAs().orElseThrow(),
              new RememberedSigners.Started(signer.signedAt(), sha256()));
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      OpenCopies.remove(copy.content());
      files.close();
      copy.workspace().close();
    }
  }
}
