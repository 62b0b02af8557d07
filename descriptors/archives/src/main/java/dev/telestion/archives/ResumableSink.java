package dev.telestion.archives;

import dev.telestion.archives.cache.PartialDownload;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.FileSink;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Continues an earlier download of an archive. The download is for the store, and a copy of it is
 * what runs.
 */
final class ResumableSink extends FileSink {
  private final Workspace workspace;
  private final PartialDownload partial;
  private final Guard guard;
  private final boolean isForTheStore;

  private boolean isResumed;

  /** Sees each part before it is written, and throws to end the download. */
  interface Guard {
    void check(long position, byte[] bytes, int length) throws IOException;
  }

  ResumableSink(
      Workspace workspace,
      PartialDownload partial,
      Validators resumesWith,
      boolean isForTheStore,
      Guard guard)
      throws IOException {
    super(partial.file(), resumesWith);
    this.workspace = workspace;
    this.partial = partial;
    this.guard = guard;
    this.isForTheStore = isForTheStore;

    this.isResumed = size() > 0;
  }

  /** Where the download lies once it is finished. */
  static Path downloadIn(Workspace workspace) {
    return workspace.folder().resolve("download.zip");
  }

  /** Whether it holds bytes that an earlier run left. */
  boolean isResumed() {
    return isResumed;
  }

  @Override
  public void restart(Validators validators) throws IOException {

    super.restart(validators);
    partial.note(validators);
    isResumed = false;
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    guard.check(size(), bytes, length);
    super.write(bytes, length);
  }

  /** Returns the copy that is to run. */
  HashedFile finish() throws IOException {
    Path running = ArchiveCopy.fileIn(workspace);
    if (isForTheStore) {
      Folders.copy(partial.file(), running);
    }
    return new HashedFile(running, moveTo(isForTheStore ? downloadIn(workspace) : running));
  }

  void keepNothingToResume() throws IOException {
    partial.note(Validators.NONE);
  }
}
