package dev.telestion.archives.cache;

import dev.telestion.archives.transport.Validators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * An unfinished download: its bytes, and a note with the validators that allow it to be resumed. It
 * lies in the downloader's workspace, and between downloads in the archive's entry.
 */
public final class PartialDownload {
  private static final String BYTES = "partial";
  private static final String NOTE = "partial.note";

  private final Path folder;

  PartialDownload(Path folder) {
    this.folder = folder;
  }

  static boolean isPartOfOne(Path file) {
    return file.endsWith(BYTES) || file.endsWith(NOTE);
  }

  public Path file() {
    return folder.resolve(BYTES);
  }

  public Validators resumesWith() throws IOException {
    return KeyValueFile.read(folder.resolve(NOTE)).validators("");
  }

  /** With {@link Validators#NONE}, the bytes are dropped along with the workspace. */
  public void note(Validators validators) throws IOException {
    Files.deleteIfExists(folder.resolve(NOTE));
    if (!validators.source().isEmpty()) {
      Files.write(folder.resolve(NOTE), new KeyValueFile().putValidators("", validators).encode());
    }
  }

  /** Under the cache's lock. The note goes last, so that it never describes other bytes. */
  void moveTo(Path target) throws IOException {
    if (Files.exists(folder.resolve(NOTE)) && file().toFile().length() > 0) {
      Files.createDirectories(target);
      Files.deleteIfExists(target.resolve(NOTE));
      Files.move(file(), target.resolve(BYTES), StandardCopyOption.ATOMIC_MOVE);
      Files.move(folder.resolve(NOTE), target.resolve(NOTE), StandardCopyOption.ATOMIC_MOVE);
    }
  }
}
