package dev.telestion.archives.cache;

import dev.telestion.common.BackgroundTask;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Copies a file while it grows, so that little is left to copy once it is whole. */
public final class TrailingCopy {
  private static final int STRETCH = 4 << 20;

  private final Path original;
  private final Path copy;
  private @Nullable BackgroundTask<Boolean> copying;
  private long nextSize = STRETCH;

  public TrailingCopy(Path original, Path copy) {
    this.original = original;
    this.copy = copy;
  }

  /** Takes note that the original has grown to this size. */
  public void follow(long size) throws IOException {
    if (size >= nextSize && (copying == null || (copying.isDone() && copying.await()))) {
      nextSize = size + STRETCH;
      copying = new BackgroundTask<>("copy", this::catchUp);
    }
  }

  /** Deletes what is copied so far, and follows no more. False if no copy had been begun. */
  public boolean giveUp() throws IOException {
    nextSize = Long.MAX_VALUE;
    if (awaitCopying()) {
      Files.deleteIfExists(copy);
    }
    return copying != null;
  }

  /** Completes the copy, or on a full disk gives the original a second name. */
  public void finish() throws IOException {
    if (!awaitCopying() || !catchUp()) {
      Folders.copy(original, copy);
    }
  }

  private boolean awaitCopying() throws IOException {
    return copying != null && copying.await();
  }

  private boolean catchUp() throws IOException {
    try (FileChannel from = FileChannel.open(original);
        FileChannel to =
            FileChannel.open(copy, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      long size = from.size();
      to.position(to.size());
      while (to.position() < size) {
        if (from.transferTo(to.position(), size - to.position(), to) == 0) {
          throw new IOException(original + " has shrunk");
        }
      }
      return true;
    } catch (IOException e) {
      Files.deleteIfExists(copy);
      return false;
    }
  }
}
