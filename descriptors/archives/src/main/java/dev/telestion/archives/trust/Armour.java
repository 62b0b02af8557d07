package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.bouncycastle.bcpg.ArmoredOutputStream;

/** OpenPGP data as people save it: binary, or in armoured blocks amid other text. */
public final class Armour {
  private static final String BEGIN = "-----BEGIN PGP ";
  private static final String END = "-----END PGP ";
  private static final Set<Integer> OPENING_PACKETS = Set.of(1, 2, 4, 5, 6, 8, 10, 11, 21);

  private Armour() {}

  /**
   * The packets of each block. Checksums are skipped, as RFC 9580, 6.1 demands.
   *
   * @throws IOException if a block is cut short or is not Base64
   */
  public static List<byte[]> blocks(byte[] file) throws IOException {
    // Binary goes first: a user id inside a key could hold the armour of another key.
    if (isBinary(file)) {
      return List.of(file);
    }
    List<byte[]> blocks = new ArrayList<>();
    StringBuilder base64 = null;
    for (Iterator<String> lines = text(file).lines().iterator(); lines.hasNext(); ) {
      String line = lines.next().replace("\ufeff", "").replace('\u00a0', ' ').strip();
      if (base64 != null && line.startsWith(END)) {
        blocks.add(decode(base64.toString()));
        // Files joined without a final newline put the next block's start on this line.
        base64 = line.contains(BEGIN) ? new StringBuilder() : null;
      } else if (line.startsWith(BEGIN)) {
        base64 = new StringBuilder();
      } else if (base64 != null && !line.contains(":") && !line.startsWith("=")) {
        base64.append(line);
      }
    }
    if (base64 != null) {
      throw new IOException("its armour is cut short");
    }
    return blocks;
  }

  /** The file as text, whichever Unicode form it was saved in. */
  static String text(byte[] file) {
    if (file.length < 2) {
      return "";
    }
    if (file[0] == (byte) 0xff || file[0] == (byte) 0xfe) {
      return new String(file, UTF_16);
    }
    return new String(file, file[0] == 0 ? UTF_16BE : file[1] == 0 ? UTF_16LE : UTF_8);
  }

  private static boolean isBinary(byte[] file) {
    if (file.length == 0 || (file[0] & 0x80) == 0) {
      return false;
    }
    return OPENING_PACKETS.contains((file[0] & 0x40) != 0 ? file[0] & 0x3f : (file[0] >> 2) & 0x0f);
  }

  private static byte[] decode(String base64) throws IOException {
    try {
      // Padding that was wrapped onto a line of its own has been dropped with the checksum.
      return Base64.getDecoder().decode(base64.replace("=", "").replace(" ", ""));
    } catch (IllegalArgumentException e) {
      throw new IOException("its armour is damaged", e);
    }
  }

  /** One block, labelled after its first packet. */
  public static byte[] wrap(byte[] packets) throws IOException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try (OutputStream out = ArmoredOutputStream.builder().clearHeaders().build(text)) {
      out.write(packets);
    }
    return text.toByteArray();
  }
}
