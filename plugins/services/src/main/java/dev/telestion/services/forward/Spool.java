package dev.telestion.services.forward;

import dev.telestion.common.Failures;
import dev.telestion.services.store.DiskSync;
import dev.telestion.services.store.EntryReader;
import dev.telestion.services.store.EntrySink;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A queue on disk, in segments that are deleted once delivered. Blocks; for one thread. */
final class Spool implements EntrySink {
  private static final long LARGEST_SEGMENT = 4 << 20;
  private static final int BATCH_BYTES = 256 << 10;
  private static final int BATCH_ENTRIES = 256;

  /** A message, and the place to confirm once it is delivered. */
  record Item(Buffer bytes, Cursor after) {}

  private final SpoolLock claim;
  private final FileChannel cursorFile;
  private final long maxSize;
  private final Consumer<String> damage;
  private final DiskSync sync = new DiskSync();
  private final TreeMap<Long, Long> sizes = new TreeMap<>();
  private long size;
  private long lastSegment;
  private long stored;
  private Cursor cursor = new Cursor(0, 0);
  private @Nullable EntryWriter writer;

  private Spool(SpoolLock claim, FileChannel cursorFile, long maxSize, Consumer<String> damage) {
    this.claim = claim;
    this.cursorFile = cursorFile;
    this.maxSize = maxSize;
    this.damage = damage;
  }

  static Spool open(
      Path parent, long maxSize, Map<String, Boolean> heldHere, Consumer<String> damage)
      throws IOException {
    SpoolLock claim = SpoolLock.claimFirstFree(parent, heldHere);
    FileChannel cursorFile = null;
    try {
      cursorFile =
          FileChannel.open(
              claim.folder().resolve("cursor"),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE);
      Spool spool = new Spool(claim, cursorFile, maxSize, damage);
      spool.load(parent);
      return spool;
    } catch (IOException | RuntimeException e) {
      try (claim;
          FileChannel closing = cursorFile) {
        throw e;
      }
    }
  }

  @Override
  public int store(List<StoredMessage> entries) throws IOException {
    try {
      return append(entries);
    } catch (IOException e) {
      // Only a segment that has ended is deleted once it is delivered, which may be what makes
      // room.
      if (writer != null) {
        resize(lastSegment, writer.size());
        endSegment();
      }
      throw e;
    }
  }

  private int append(List<StoredMessage> entries) throws IOException {
    int refused = 0;
    for (StoredMessage entry : entries) {
      if (size >= maxSize) {
        refused++;
        continue;
      }
      EntryWriter current = writer == null ? beginSegment() : writer;
      current.append(entry);
      resize(lastSegment, current.size());
      if (current.size() >= Math.min(LARGEST_SEGMENT, maxSize / 4)) {
        current.flush();
        endSegment();
      }
    }
    if (writer != null) {
      writer.flush();
      sync.soon(writer);
    }
    return refused;
  }

  /** The oldest messages that are not confirmed; none if there are none. */
  List<Item> peek() throws IOException {
    while (!sizes.isEmpty()) {
      long segment = sizes.firstKey();
      List<Item> items = read(segment);
      if (!items.isEmpty() || (writer != null && segment == lastSegment)) {
        return items;
      }
      delete(segment);
    }
    return List.of();
  }

  void confirm(Cursor after) throws IOException {
    cursor = after;
    try {
      after.write(cursorFile);
    } catch (IOException e) {
      // On a full disk delivery goes on. After a restart, some messages then go out twice.
      if (!Failures.isDiskFull(e)) {
        throw e;
      }
    }
  }

  long size() {
    return size;
  }

  @Override
  public long stored() {
    return stored + (writer == null ? 0 : writer.written());
  }

  @Override
  public String describe() {
    return "the spool " + claim.folder();
  }

  @Override
  public void close() throws IOException {
    try (claim;
        cursorFile) {
      endSegment();
      sync.close();
      if (cursor.offset() >= sizes.getOrDefault(cursor.segment(), Long.MAX_VALUE)) {
        delete(cursor.segment());
      }
    }
  }

  private void load(Path parent) throws IOException {
    cursor = Cursor.read(cursorFile);
    confirm(cursor);
    lastSegment = cursor.segment(); // Numbers are never used twice, or an old cursor could skip.
    for (long segment : claim.segments()) {
      EntryReader.check(claim.segment(segment), FileKind.SPOOL);
      resize(segment, Files.size(claim.segment(segment)));
      lastSegment = Math.max(lastSegment, segment);
    }
    try (Stream<Path> folders = Files.list(parent)) {
      for (Path folder : folders.filter(Files::isDirectory).sorted().toList()) {
        Optional<SpoolLock> orphan = SpoolLock.tryClaim(folder, claim.heldHere());
        if (orphan.isPresent()) {
          adopt(orphan.get());
        }
      }
    }
  }

  /** Takes over what a replica left behind, which might never start again. */
  private void adopt(SpoolLock orphan) throws IOException {
    try (orphan) {
      for (long segment : orphan.segments()) {
        EntryReader.check(orphan.segment(segment), FileKind.SPOOL);
        Path moved = Files.move(orphan.segment(segment), claim.segment(++lastSegment));
        resize(lastSegment, Files.size(moved));
      }
    }
  }

  private List<Item> read(long segment) throws IOException {
    List<Item> items = new ArrayList<>();
    Path file = claim.segment(segment);
    long end = sizes.getOrDefault(segment, 0L);
    long offset = cursor.segment() == segment ? cursor.offset() : 0;
    if (offset >= end) {
      return items;
    }
    try (EntryReader reader = EntryReader.open(file, FileKind.SPOOL, offset)) {
      for (long bytes = 0; bytes < BATCH_BYTES && items.size() < BATCH_ENTRIES; ) {
        StoredMessage entry = reader.next(end);
        if (entry == null) {
          break;
        }
        items.add(new Item(entry.bytes(), new Cursor(segment, reader.position())));
        bytes += entry.bytes().length();
      }
      long lost = reader.takeDamaged() + (items.isEmpty() ? end - reader.position() : 0);
      if (lost > 0) {
        damage.accept(lost + " bytes of " + file + " are torn or damaged");
      }
    }
    return items;
  }

  private EntryWriter beginSegment() throws IOException {
    writer = EntryWriter.create(claim.segment(++lastSegment), FileKind.SPOOL);
    return writer;
  }

  private void endSegment() {
    if (writer != null) {
      stored += writer.written();
      sync.retire(writer);
      writer = null;
    }
  }

  private void resize(long segment, long bytes) {
    size += bytes - Objects.requireNonNullElse(sizes.put(segment, bytes), 0L);
  }

  private void delete(long segment) throws IOException {
    Files.deleteIfExists(claim.segment(segment));
    size -= Objects.requireNonNullElse(sizes.remove(segment), 0L);
  }
}
