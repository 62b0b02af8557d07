package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads the intact entries of a file, past a damaged stretch and up to a torn end. Blocks. */
public final class EntryReader implements AutoCloseable {
  private static final int BUFFER_SIZE = 64 << 10;

  private final FileChannel channel;
  private final CRC32C checksum = new CRC32C();
  private ByteBuffer window = ByteBuffer.allocate(BUFFER_SIZE).limit(0);
  private long position;
  private long damaged;

  private EntryReader(FileChannel channel, long position) {
    this.channel = channel;
    this.position = position;
  }

  /** Starts at the offset, or at the first entry if that is 0. Refuses a foreign or newer file. */
  public static EntryReader open(Path file, FileKind kind, long offset) throws IOException {
    check(file, kind);
    return new EntryReader(FileChannel.open(file), Math.max(offset, FileKind.HEADER_SIZE));
  }

  public static void check(Path file, FileKind kind) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      kind.check(file, ByteBuffer.wrap(in.readNBytes(FileKind.HEADER_SIZE)));
    }
  }

  /** The next entry that lies before the offset {@code end}, or null. */
  public @Nullable StoredMessage next(long end) throws IOException {
    while (holds(FileKind.ENTRY_HEAD, end)) {
      int length = window.getInt(window.position());
      int check = window.getInt(window.position() + 4);
      int total = FileKind.ENTRY_HEAD + length;
      if (check != (length ^ FileKind.LENGTH_CHECK)
          || length < FileKind.ENTRY_FIELDS
          || total < 0) {
        damaged++;
        advance(1);
      } else if (holds(total, end)) {
        StoredMessage entry = decode(window.slice(window.position(), total));
        advance(total);
        if (entry != null) {
          return entry;
        }
        damaged += total;
      } else {
        break;
      }
    }
    return null;
  }

  /** The offset after the last entry read. */
  public long position() {
    return position;
  }

  /** The bytes skipped as damaged since this was last asked. */
  public long takeDamaged() {
    long bytes = damaged;
    damaged = 0;
    return bytes;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private @Nullable StoredMessage decode(ByteBuffer entry) {
    int expected = entry.getInt(8);
    checksum.reset();
    checksum.update(entry.position(FileKind.ENTRY_HEAD));
    entry.position(FileKind.ENTRY_HEAD);
    long micros = entry.getLong();
    StoredMessage.Kind kind = StoredMessage.Kind.of(entry.get());
    int addressLength = Short.toUnsignedInt(entry.getShort());
    if ((int) checksum.getValue() != expected || addressLength > entry.remaining()) {
      return null;
    }
    int from = entry.arrayOffset() + entry.position();
    int bodyLength = entry.remaining() - addressLength;
    return new StoredMessage(
        micros,
        new String(entry.array(), from, addressLength, UTF_8),
        kind,
        Buffer.buffer(bodyLength).appendBytes(entry.array(), from + addressLength, bodyLength));
  }

  private void advance(int bytes) {
    window.position(window.position() + bytes);
    position += bytes;
  }

  /** Makes the window hold that many bytes, if the file does. */
  private boolean holds(int bytes, long end) throws IOException {
    if (end - position < bytes) {
      return false;
    }
    if (window.remaining() < bytes) {
      int capacity = Math.max(bytes, BUFFER_SIZE);
      window =
          capacity == window.capacity()
              ? window.compact()
              : ByteBuffer.allocate(capacity).put(window);
      for (int read = 0; read >= 0 && window.position() < bytes; ) {
        read = channel.read(window, position + window.position());
      }
      window.flip();
    }
    return window.remaining() >= bytes;
  }
}
