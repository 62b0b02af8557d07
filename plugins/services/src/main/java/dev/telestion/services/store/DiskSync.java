package dev.telestion.services.store;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Folders;
import dev.telestion.common.Threads;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Forces files to the disk against a loss of power, beside the writer and not in its way: on a
 * memory card that can take seconds. Thread-safe.
 */
public final class DiskSync {
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(Threads.factory("disk-sync"));
  private final AtomicReference<@Nullable FileChannel> dirty = new AtomicReference<>();
  private volatile @Nullable IOException failure;
  private @Nullable EntryWriter latest;

  /** Forces the file within a second. Throws if an earlier attempt failed. */
  @SuppressWarnings("FutureReturnValueIgnored") // The failure field carries the outcome.
  public void soon(EntryWriter writer) throws IOException {
    noteFile(writer);
    if (dirty.getAndSet(writer.channel()) == null) {
      thread.schedule(() -> force(requireNonNull(dirty.getAndSet(null))), 1, TimeUnit.SECONDS);
    }
    throwFailure();
  }

  /** Forces and closes the file. */
  public void retire(EntryWriter writer) {
    noteFile(writer);
    FileChannel channel = writer.channel();
    thread.execute(
        () -> {
          try (channel) {
            force(channel);
          } catch (IOException e) {
            failure = e;
          }
        });
  }

  /** Blocks until the retired files are closed. */
  public void awaitRetired() {
    CompletableFuture.runAsync(() -> {}, thread).join();
  }

  /** Blocks until the retired files are on the disk. */
  public void close() throws IOException {
    CompletableFuture.runAsync(thread::shutdownNow, thread).join();
    throwFailure();
  }

  /**
   * A new file survives a loss of power only if its folder, and a new folder's own, is forced too.
   */
  private synchronized void noteFile(EntryWriter writer) {
    if (!writer.equals(latest)) {
      latest = writer;
      thread.execute(
          () -> {
            Path folder = writer.file().toAbsolutePath().getParent();
            try {
              for (int level = 0;
                  folder != null && level < 3;
                  level++, folder = folder.getParent()) {
                Folders.flush(folder);
              }
            } catch (IOException e) {
              // Not every file system can force a folder, and not every parent may be read.
            }
          });
    }
  }

  private void force(FileChannel channel) {
    try {
      if (channel.isOpen()) {
        channel.force(false);
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  private void throwFailure() throws IOException {
    IOException earlier = failure;
    if (earlier != null) {
      failure = null;
      throw earlier;
    }
  }
}
