package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.zip.ZipException;

/**
 * The Unix file modes in a zip file's central directory (APPNOTE 4.3.12), which {@code
 * java.util.zip} can neither read nor write. For files that {@code ZipFile} accepts.
 */
public final class UnixModes {
  public static final int FILE = 0100644;
  public static final int EXECUTABLE = 0100755;
  public static final int FOLDER = 0040755;

  private static final int END = 0x06054b50;
  private static final int END_SIZE = 22;
  private static final int ZIP64_LOCATOR = 0x07064b50;
  private static final int ZIP64_LOCATOR_SIZE = 20;
  private static final int HEADER = 0x02014b50;
  private static final int HEADER_SIZE = 46;
  private static final int SYSTEM_OFFSET = 5;
  private static final int MODE_OFFSET = 40;
  private static final byte UNIX = 3;
  private static final byte MACOS = 19;

  private interface Visitor {
    void visit(String name, ByteBuffer header, long position) throws IOException;
  }

  private UnixModes() {}

  public static boolean isExecutable(int mode) {
    return (mode & 0100) != 0;
  }

  public static boolean isLink(int mode) {
    return (mode & 0170000) == 0120000;
  }

  /** By entry name, for the entries that have one. */
  public static Map<String, Integer> read(Path zip) throws IOException {
    Map<String, Integer> modes = new HashMap<>();
    try (RandomAccessFile file = new RandomAccessFile(zip.toFile(), "r")) {
      walk(
          file,
          (name, header, position) -> {
            if (header.get(SYSTEM_OFFSET) == UNIX || header.get(SYSTEM_OFFSET) == MACOS) {
              modes.put(name, Short.toUnsignedInt(header.getShort(MODE_OFFSET)));
            }
          });
    }
    return modes;
  }

  public static void write(Path zip, ToIntFunction<String> modeOfEntry) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(zip.toFile(), "rw")) {
      walk(
          file,
          (name, header, position) -> {
            header
                .put(SYSTEM_OFFSET, UNIX)
                .putShort(MODE_OFFSET, (short) modeOfEntry.applyAsInt(name));
            file.seek(position);
            byte[] changed = new byte[HEADER_SIZE];
            header.get(0, changed);
            file.write(changed);
          });
    }
  }

  private static void walk(RandomAccessFile file, Visitor visitor) throws IOException {
    long end = findEnd(file);
    long size = Integer.toUnsignedLong(read(file, end, END_SIZE).getInt(12));
    if (end >= ZIP64_LOCATOR_SIZE
        && read(file, end - ZIP64_LOCATOR_SIZE, 4).getInt() == ZIP64_LOCATOR) {
      end = read(file, end - ZIP64_LOCATOR_SIZE, ZIP64_LOCATOR_SIZE).getLong(8);
      size = read(file, end, 56).getLong(40);
    }
    for (long position = end - size; position < end; ) {
      ByteBuffer header = read(file, position, HEADER_SIZE);
      if (header.getInt(0) != HEADER) {
        throw new ZipException("its central directory is damaged");
      }
      int nameLength = header.getChar(28);
      visitor.visit(
          new String(read(file, position + HEADER_SIZE, nameLength).array(), UTF_8),
          header,
          position);
      position += HEADER_SIZE + nameLength + header.getChar(30) + header.getChar(32);
    }
  }

  // A comment of up to 64 KiB may follow the end record.
  private static long findEnd(RandomAccessFile file) throws IOException {
    int length = (int) Math.min(file.length(), END_SIZE + 0xffff);
    ByteBuffer tail = read(file, file.length() - length, length);
    for (int at = length - END_SIZE; at >= 0; at--) {
      if (tail.getInt(at) == END && at + END_SIZE + tail.getChar(at + 20) <= length) {
        return file.length() - length + at;
      }
    }
    throw new ZipException("it has no central directory");
  }

  private static ByteBuffer read(RandomAccessFile file, long position, int length)
      throws IOException {
    byte[] bytes = new byte[length];
    file.seek(position);
    file.readFully(bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
