package dev.telestion.services.recording;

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

/** One run of a recorder: a series of files, named so that they sort in the order of writing. */
final class Recording implements EntrySink {
  static final String SUFFIX = ".rec";

  private static final DateTimeFormatter START =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final Path folder;
  private final String run;
  private final long maxFileSize;
  private final DiskSync sync = new DiskSync();
  private EntryWriter writer;
  private int part = 1;
  private long inEarlierParts;

  private Recording(Path folder, String run, long maxFileSize) throws IOException {
    this.folder = folder;
    this.run = run;
    this.maxFileSize = maxFileSize;
    this.writer = create(part);
  }

  static Recording begin(Path folder, String name, long maxFileSize, Instant now)
      throws IOException {
    Files.createDirectories(folder);
    for (Instant start = now; ; start = start.plusMillis(1)) {
      try {
        return new Recording(folder, START.format(start) + "-" + FileNames.of(name), maxFileSize);
      } catch (FileAlreadyExistsException e) {
        // A replica began in the same millisecond.
      }
    }
  }

  /** The same for all files of one run. */
  static String runOf(Path file) {
    return file.toString().replaceFirst("-\\d+\\.rec$", "");
  }

  @Override
  public int store(List<StoredMessage> entries) throws IOException {
    for (StoredMessage entry : entries) {
      if (!writer.isEmpty() && writer.size() + writer.sizeOf(entry) > maxFileSize) {
        rotate();
      }
      writer.append(entry);
    }
    writer.flush();
    sync.soon(writer);
    return 0;
  }

  @Override
  public long stored() {
    return inEarlierParts + writer.written();
  }

  @Override
  public String describe() {
    return "the recording " + writer.file();
  }

  @Override
  public void close() throws IOException {
    sync.retire(writer);
    if (writer.written() == 0) {
      Files.deleteIfExists(writer.file());
    }
    sync.close();
  }

  private void rotate() throws IOException {
    writer.flush();
    EntryWriter next = create(part + 1);
    part++;
    inEarlierParts += writer.written();
    sync.retire(writer);
    writer = next;
  }

  private EntryWriter create(int number) throws IOException {
    String name = String.format(Locale.ROOT, "%s-%08d%s", run, number, SUFFIX);
    return EntryWriter.create(folder.resolve(name), FileKind.RECORDING);
  }
}
