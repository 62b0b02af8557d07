package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.ServiceFailure;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** The two kinds of entry file, which differ in their header alone. */
public enum FileKind {
  RECORDING("TLSTNREC", "recording"),
  SPOOL("TLSTNSPL", "spool file");

  static final int HEADER_SIZE = 12;

  /** An entry's length, that length's check, and the checksum of the rest. */
  static final int ENTRY_HEAD = 12;

  /** An entry's time, kind and length of address. */
  static final int ENTRY_FIELDS = 11;

  /** XORed with a length, it marks the start of an entry, and rules out a run of zeros. */
  static final int LENGTH_CHECK = 0x544C5354;

  private static final int VERSION = 1;

  private final String magic;
  private final String noun;

  FileKind(String magic, String noun) {
    this.magic = magic;
    this.noun = noun;
  }

  ByteBuffer header() {
    return ByteBuffer.allocate(HEADER_SIZE).put(magic.getBytes(UTF_8)).putInt(VERSION).flip();
  }

  /** Passes a header that a crash cut short or left as zeros: such a file has no entries. */
  void check(Path file, ByteBuffer found) {
    int length = found.remaining();
    if (found.equals(header().limit(length)) || found.equals(ByteBuffer.allocate(length))) {
      return;
    }
    if (length < HEADER_SIZE || !found.slice(0, 8).equals(header().limit(8))) {
      throw new ServiceFailure(file + " is not a Telestion " + noun);
    }
    throw new ServiceFailure(
        "%s is a %s of format version %s, but this release reads version %d. Use a newer Telestion."
            .formatted(file, noun, Integer.toUnsignedString(found.getInt(8)), VERSION));
  }
}
