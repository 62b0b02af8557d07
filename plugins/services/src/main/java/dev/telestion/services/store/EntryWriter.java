package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32C;

/** Appends entries to a file that it creates, so that no two writers ever share one. Blocks. */
public final class EntryWriter {
  private static final int BUFFER_SIZE = 256 << 10;

  private final Path file;
  private final FileChannel channel;
  private final CRC32C checksum = new CRC32C();
  private ByteBuffer buffer = ByteBuffer.allocate(BUFFER_SIZE);
  private long size = FileKind.HEADER_SIZE;
  private long written;
  private String address = "";
  private byte[] addressBytes = {};

  private EntryWriter(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  public static EntryWriter create(Path file, FileKind kind) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    try {
      for (ByteBuffer header = kind.header(); header.hasRemaining(); ) {
        channel.write(header);
      }
      return new EntryWriter(file, channel);
    } catch (IOException e) {
      channel.close();
      Files.deleteIfExists(file);
      throw e;
    }
  }

  /** The bytes that the entry takes in a file. */
  public int sizeOf(StoredMessage entry) {
    if (!entry.address().equals(address)) {
      address = entry.address();
      addressBytes = address.getBytes(UTF_8);
    }
    return FileKind.ENTRY_HEAD
        + FileKind.ENTRY_FIELDS
        + addressBytes.length
        + entry.bytes().length();
  }

  public void append(StoredMessage entry) throws IOException {
    int total = sizeOf(entry);
    if (addressBytes.length > 0xFFFF) {
      throw new IOException("an address is longer than 65535 bytes");
    }
    if (buffer.remaining() < total) {
      flush();
      buffer = total > buffer.capacity() ? ByteBuffer.allocate(total) : buffer;
    }
    int start = buffer.position();
    int length = total - FileKind.ENTRY_HEAD;
    buffer.putInt(length).putInt(length ^ FileKind.LENGTH_CHECK).putInt(0);
    buffer.putLong(entry.micros()).put(entry.kind().code);
    buffer.putShort((short) addressBytes.length).put(addressBytes);
    entry.bytes().getBytes(0, entry.bytes().length(), buffer.array(), buffer.position());
    checksum.reset();
    checksum.update(buffer.array(), start + FileKind.ENTRY_HEAD, length);
    buffer.putInt(start + 8, (int) checksum.getValue()).position(start + total);
    size += total;
  }

  /**
   * Hands the entries to the system, where the end of the process cannot lose them. If that fails,
   * those that are not in the file in full are forgotten.
   */
  public void flush() throws IOException {
    buffer.flip();
    long start = size - buffer.limit();
    int whole = 0;
    try {
      while (buffer.hasRemaining()) {
        channel.write(buffer);
      }
    } finally {
      for (int next = 0;
          whole < buffer.position()
              && (next = whole + FileKind.ENTRY_HEAD + buffer.getInt(whole)) <= buffer.position();
          whole = next) {
        written++;
      }
      size = start + whole;
      boolean torn = whole < buffer.position();
      buffer = buffer.capacity() > BUFFER_SIZE ? ByteBuffer.allocate(BUFFER_SIZE) : buffer.clear();
      if (torn) {
        channel.truncate(size);
      }
    }
  }

  /** The entries that are in the file in full, even after a failed write. */
  public long written() {
    return written;
  }

  /** The file's size once flushed. */
  public long size() {
    return size;
  }

  public boolean isEmpty() {
    return size == FileKind.HEADER_SIZE;
  }

  public Path file() {
    return file;
  }

  public boolean isOpen() {
    return channel.isOpen();
  }

  /** Shows other processes that the file is being written, until it is closed. */
  public void lock() {
    try {
      // Beyond any content, since on some network file systems a lock keeps readers out.
      var unused = channel.tryLock(Long.MAX_VALUE - 1, 1, /* shared= */ false);
    } catch (IOException | OverlappingFileLockException e) {
      // On a file system without locks, no recorder deletes anything.
    }
  }

  FileChannel channel() {
    return channel;
  }
}
