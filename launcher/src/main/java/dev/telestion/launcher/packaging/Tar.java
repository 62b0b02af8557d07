package dev.telestion.launcher.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.Deflater;

/** Writes a tree as a compressed POSIX ustar archive, in which root owns all. */
final class Tar {
  private static final int BLOCK = 512;
  private static final int NAME_LENGTH = 100;
  private static final int PREFIX_LENGTH = 155;

  private Tar() {}

  static byte[] gzipped(FileTree tree, String prefix, Instant date) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    // Nearly all of it is jars, from which a higher level gains next to nothing.
    try (OutputStream out = new Gzip(bytes, Deflater.BEST_SPEED)) {
      out.write(header(prefix, new FileTree.Folder(), date));
      for (var entry : tree.entries.entrySet()) {
        out.write(header(prefix + entry.getKey(), entry.getValue(), date));
        if (entry.getValue() instanceof FileTree.File file) {
          out.write(file.content());
          out.write(new byte[Math.floorMod(-file.content().length, BLOCK)]);
        }
      }
      out.write(new byte[2 * BLOCK]);
    }
    return bytes.toByteArray();
  }

  private static byte[] header(String path, FileTree.Entry entry, Instant date) {
    byte[] header = new byte[BLOCK];
    int split = path.length() > NAME_LENGTH ? path.indexOf('/', path.length() - NAME_LENGTH) : -1;
    put(header, 0, NAME_LENGTH, path.substring(split + 1));
    put(header, 345, PREFIX_LENGTH, path.substring(0, Math.max(split, 0)));
    int mode = 0755;
    int size = 0;
    String type = "5";
    if (entry instanceof FileTree.File file) {
      mode = file.executable() ? 0755 : 0644;
      size = file.content().length;
      type = "0";
    } else if (entry instanceof FileTree.Link link) {
      mode = 0777;
      type = "2";
      put(header, 157, NAME_LENGTH, link.target());
    }
    put(
        header,
        100,
        48,
        String.format(
            Locale.ROOT,
            "%07o\0%07o\0%07o\0%011o\0%011o\0",
            mode,
            0,
            0,
            size,
            date.getEpochSecond()));
    put(header, 156, 1, type);
    put(header, 257, 8, "ustar\0" + "00");
    put(header, 265, 32, "root");
    put(header, 297, 32, "root");
    Arrays.fill(header, 148, 156, (byte) ' ');
    int checksum = 0;
    for (byte part : header) {
      checksum += Byte.toUnsignedInt(part);
    }
    put(header, 148, 7, String.format(Locale.ROOT, "%06o\0", checksum));
    return header;
  }

  private static void put(byte[] header, int offset, int length, String text) {
    byte[] field = text.getBytes(UTF_8);
    if (field.length > length) {
      throw new IllegalArgumentException(text + " is too long for a tar header");
    }
    System.arraycopy(field, 0, header, offset, field.length);
  }
}
