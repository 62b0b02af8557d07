package dev.telestion.services.recording;

import dev.telestion.services.store.EntryReader;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the files of one run of a recorder, one after the other. Blocks. */
final class RecordedRun {
  /** With the size fixed, a replay that is being recorded into its own folder still ends. */
  record Part(Path file, long size) {}

  /** Its place among the runs by their names, which decides between equal times. */
  final int rank;

  private final Queue<Part> parts;
  private @Nullable EntryReader reader;
  private long position;
  private long damaged;

  RecordedRun(int rank, List<Part> parts) {
    this.rank = rank;
    this.parts = new ArrayDeque<>(parts);
  }

  /** Null at its end. */
  @Nullable StoredMessage next(Consumer<Playlist.Flaw> flaws) throws IOException {
    for (Part part = parts.peek(); part != null; part = parts.peek()) {
      // A recorder removes a file that it wrote nothing to.
      if (reader != null || Files.exists(part.file())) {
        EntryReader open =
            reader != null ? reader : EntryReader.open(part.file(), FileKind.RECORDING, position);
        reader = open;
        StoredMessage entry = open.next(part.size());
        position = open.position();
        damaged += open.takeDamaged();
        if (entry != null) {
          return entry;
        }
        report(part, flaws);
      }
      release();
      parts.remove();
      position = 0;
      damaged = 0;
    }
    return null;
  }

  /** Closes its file. The next read goes on at the same place. */
  void release() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }

  private void report(Part part, Consumer<Playlist.Flaw> flaws) {
    if (damaged > 0) {
      flaws.accept(
          new Playlist.Flaw(
              "Skipped " + damaged + " damaged bytes in " + part.file(), /* isDamage= */ true));
    }
    if (part.size() > position) {
      flaws.accept(
          new Playlist.Flaw(
              part.file()
                  + " ends in a torn record of "
                  + (part.size() - position)
                  + " bytes, which is left out",
              /* isDamage= */ false));
    }
  }
}
