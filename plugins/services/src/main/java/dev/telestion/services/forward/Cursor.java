package dev.telestion.services.forward;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.zip.CRC32C;

/** A place in a spool: everything before it has been delivered. */
record Cursor(long segment, long offset) {
  private static final int SIZE = 20;

  /** One that is missing or torn points at the very start: at worst, messages go out twice. */
  static Cursor read(FileChannel file) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(SIZE);
    file.read(bytes, 0);
    Cursor cursor = new Cursor(bytes.getLong(0), bytes.getLong(8));
    return cursor.encode().equals(bytes.flip()) ? cursor : new Cursor(0, 0);
  }

  void write(FileChannel file) throws IOException {
    file.write(encode(), 0);
  }

  private ByteBuffer encode() {
    ByteBuffer bytes = ByteBuffer.allocate(SIZE).putLong(segment).putLong(offset);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.array(), 0, 16);
    return bytes.putInt((int) checksum.getValue()).flip();
  }
}
