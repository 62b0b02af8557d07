package dev.telestion.services.recording;

import dev.telestion.common.Failures;
import dev.telestion.services.store.DiskSync;
import dev.telestion.services.store.EntrySink;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.FileNames;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One run of a recorder: a series of files, named so that they sort in the order of writing. */
final class Recording implements EntrySink {
  static final String SUFFIX = ".rec";

  private static final DateTimeFormatter START =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final Path folder;
  private final String name;
  private final long maxFileSize;
  private final DiskRoom room;
  private final DiskSync sync = new DiskSync();
  private Instant start;

  /** Null while there has been no room for the first file. */
  private @Nullable EntryWriter writer;

  private int part;
  private long inEarlierParts;

  private Recording(Path folder, String name, long maxFileSize, DiskRoom room, Instant start) {
    this.folder = folder;
    this.name = name;
    this.maxFileSize = maxFileSize;
    this.room = room;
    this.start = start;
  }

  /** A full disk is no failure here. It shows when the first entries are stored. */
  static Recording begin(Path folder, String name, long maxFileSize, DiskRoom room, Instant now)
      throws IOException {
    Recording recording = new Recording(folder, name, maxFileSize, room, now);
    try {
      recording.store(List.of());
    } catch (IOException e) {
      if (!Failures.isDiskFull(e)) {
        throw e;
      }
    }
    return recording;
  }

  /** The same for all files of one run. */
  static String runOf(Path file) {
    return file.toString().replaceFirst("-\\d+\\.rec$", "");
  }

  /** What the files of the recorder with this name are called. */
  static Pattern namesOf(String recorder) {
    return Pattern.compile(
        "\\d{8}T\\d{6}\\.\\d{3}Z-" + Pattern.quote(FileNames.of(recorder)) + "-\\d{8}\\.rec");
  }

  @Override
  public int store(List<StoredMessage> entries) throws IOException {
    try {
      long allowed = room.require(0, sync);
      EntryWriter current = writer != null ? writer : nextPart();
      for (StoredMessage entry : entries) {
        int size = current.sizeOf(entry);
        if (!current.isEmpty() && current.size() + size > maxFileSize) {
          current = nextPart();
          allowed = 0;
        }
        if (size > allowed) {
          current.flush();
          allowed = room.require(size, sync);
        }
        allowed -= size;

        current.append(entry);
      }
      current.flush();
      sync.soon(current);
      return 0;
    } catch (IOException e) {
      room.distrustEstimate();
      throw e;
    }
  }

  @Override
  public long stored() {
    return inEarlierParts + (writer == null ? 0 : writer.written());
  }

  @Override
  public String describe() {
    return writer == null ? "a recording in " + folder : "the recording " + writer.file();
  }

  @Override
  public void close() throws IOException {
    if (writer != null) {
      sync.retire(writer);
      if (writer.written() == 0) {
        Files.deleteIfExists(writer.file());
      }
    }
    sync.close();
  }

  private EntryWriter nextPart() throws IOException {
    EntryWriter last = writer;
    if (last != null) {
      last.flush();
    }
    EntryWriter next = create(part + 1);
    part++;
    if (last != null) {
      inEarlierParts += last.written();
      sync.retire(last);
    }
    writer = next;
    room.protect(next);
    return next;
  }

  private EntryWriter create(int number) throws IOException {
    if (number == 1) {
      Files.createDirectories(folder);
    }
    for (; ; start = start.plusMillis(1)) {
      String file =
          String.format(
              Locale.ROOT, "%s-%s-%08d%s", START.format(start), FileNames.of(name), number, SUFFIX);
      try {
        return EntryWriter.create(folder.resolve(file), FileKind.RECORDING);
      } catch (FileAlreadyExistsException e) {
        // A replica began in the same millisecond.
      }
    }
  }
}
