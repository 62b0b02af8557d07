package dev.telestion.services.recording;

import dev.telestion.common.ServiceFailure;
import dev.telestion.services.store.EntryReader;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads recordings one after the other, as far as they reached when it was opened. Blocks. */
public final class Playlist {
  private static final int BATCH_BYTES = 256 << 10;
  private static final int BATCH_ENTRIES = 1024;

  /**
   * The next entries of one file.
   *
   * @param damaged the bytes skipped among them
   * @param torn the bytes of an unfinished entry after them, at the file's end
   */
  public record Batch(Path file, List<StoredMessage> entries, long damaged, long torn) {}

  // With the size fixed, a replay that is being recorded into its own folder still ends.
  private record Track(Path file, long size) {}

  private final List<Track> all = new ArrayList<>();
  private final Queue<Track> tracks = new ArrayDeque<>();
  private @Nullable EntryReader reader;

  public Playlist(Path fileOrFolder) throws IOException {
    for (Path file : filesOf(fileOrFolder)) {
      EntryReader.check(file, FileKind.RECORDING);
      all.add(new Track(file, Files.size(file)));
    }
    if (all.isEmpty()) {
      throw new ServiceFailure(fileOrFolder + " holds no recordings (*.rec)");
    }
    tracks.addAll(all);
  }

  /** Once it has ended, begins again, to end at the same place. */
  public void rewind() {
    tracks.addAll(all);
  }

  /** Empty at the end. */
  public Optional<Batch> next() throws IOException {
    Track track = tracks.peek();
    if (track == null) {
      return Optional.empty();
    }
    if (reader == null) {
      if (Files.notExists(track.file())) {
        tracks.remove(); // A recorder removes a file that it wrote nothing to.
        return Optional.of(new Batch(track.file(), List.of(), 0, 0));
      }
      reader = EntryReader.open(track.file(), FileKind.RECORDING, 0);
    }
    EntryReader current = reader;
    List<StoredMessage> entries = new ArrayList<>();
    for (long bytes = 0; bytes < BATCH_BYTES && entries.size() < BATCH_ENTRIES; ) {
      StoredMessage entry = current.next(track.size());
      if (entry == null) {
        close();
        tracks.remove();
        long torn = Math.max(0, track.size() - current.position());
        return Optional.of(new Batch(track.file(), entries, current.takeDamaged(), torn));
      }
      entries.add(entry);
      bytes += entry.bytes().length();
    }
    return Optional.of(new Batch(track.file(), entries, current.takeDamaged(), 0));
  }

  void close() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }

  private static List<Path> filesOf(Path fileOrFolder) throws IOException {
    if (!Files.isDirectory(fileOrFolder)) {
      return List.of(fileOrFolder);
    }
    try (Stream<Path> files = Files.walk(fileOrFolder.toRealPath())) {
      return files
          .filter(file -> file.toString().endsWith(Recording.SUFFIX) && Files.isRegularFile(file))
          .filter(file -> !file.getFileName().toString().startsWith(".")) // macOS's "._" files
          .sorted(Comparator.comparing(Path::getFileName))
          .toList();
    }
  }
}
