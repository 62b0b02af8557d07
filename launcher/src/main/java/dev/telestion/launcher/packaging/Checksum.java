package dev.telestion.launcher.packaging;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The digests that dpkg and Maven expect beside a file. */
enum Checksum {
  MD5,
  SHA1;

  String of(byte[] content) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance(name()).digest(content));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
