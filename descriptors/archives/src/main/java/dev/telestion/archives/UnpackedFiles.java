package dev.telestion.archives;

import dev.telestion.archives.cache.Workspace;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The folders into which one archive is unpacked. They lie beside the archive, or in a spare
 * workspace if that disk is full. A working copy is used again and only mended, so that a program
 * in a crash loop does not wear out a memory card. Thread-safe.
 */
final class UnpackedFiles implements AutoCloseable {
  private final ZipContent zip;
  private final Path home;
  private final List<Workspace> spares = new ArrayList<>();
  private final Deque<Path> idleCopies = new ArrayDeque<>();
  private @Nullable Path whole;
  private int copies;

  UnpackedFiles(ZipContent zip, Path home) {
    this.zip = zip;
    this.home = home;
  }

  synchronized List<Path> extract(List<String> names) {
    Path folder = fill(home.resolve("class-path"), target -> zip.extract(names, target));
    return names.stream().map(folder::resolve).toList();
  }

  synchronized Path whole() {
    if (whole == null) {
      whole = fill(home.resolve("unpacked"), zip::unpack);
    }
    return whole;
  }

  synchronized WorkingCopy workingCopy() {
    Path folder =
        fill(
            idleCopies.isEmpty() ? home.resolve("unpacked-" + ++copies) : idleCopies.remove(),
            zip::unpack);
    return new WorkingCopy(folder, () -> takeBack(folder));
  }

  private synchronized void takeBack(Path folder) {
    try {
      zip.removeStrangers(folder);
      idleCopies.add(folder);
    } catch (IOException e) {
      // The next run gets a new folder, and this one goes when the archive is closed.
    }
  }

  private Path fill(Path folder, Consumer<Path> unpacking) {
    try {
      unpacking.accept(folder);
      return folder;
    } catch (FetchException full) {
      if (full.getCause() == null || !Failures.isDiskFull(full.getCause())) {
        throw full;
      }
      try {
        Folders.delete(folder);
        Workspace spare = Workspace.spare(zip.roomNeeded());
        spares.add(spare);
        Path elsewhere = spare.folder().resolve("unpacked");
        unpacking.accept(elsewhere);
        return elsewhere;
      } catch (IOException e) {
        throw full;
      }
    }
  }

  @Override
  public synchronized void close() {
    spares.forEach(Workspace::close);
  }
}
