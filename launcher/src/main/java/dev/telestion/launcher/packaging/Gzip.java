package dev.telestion.launcher.packaging;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** The JDK's gzip, which writes no date, with a choice of level. */
final class Gzip extends GZIPOutputStream {
  private static final int EXTRA_FLAGS = 8;
  private static final byte MAXIMUM_COMPRESSION = 2;

  Gzip(OutputStream out, int level) throws IOException {
    super(out, 1 << 16);
    def.setLevel(level);
  }

  /** As {@code gzip -9n}, which Debian asks for in manuals. */
  static byte[] best(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Gzip out = new Gzip(bytes, Deflater.BEST_COMPRESSION)) {
      out.write(content);
    }
    byte[] packed = bytes.toByteArray();
    packed[EXTRA_FLAGS] = MAXIMUM_COMPRESSION;
    return packed;
  }
}
