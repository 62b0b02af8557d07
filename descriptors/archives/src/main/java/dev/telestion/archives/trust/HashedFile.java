package dev.telestion.archives.trust;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/** A file that nobody changes, with its digests, so that checks share one pass over it. */
public final class HashedFile {
  private static final String SHA_256 = "SHA-256";

  private final Path file;
  private final String sha256;
  private final Map<String, MessageDigest> digests = new HashMap<>();

  /** For a file that was fed to {@code sha256} while it was written. */
  public HashedFile(Path file, MessageDigest sha256) {
    this.file = file;
    this.sha256 = HexFormat.of().formatHex(copy(sha256).digest());
    digests.put(SHA_256, sha256);
  }

  public static HashedFile read(Path file) throws IOException {
    return new HashedFile(file, digestOf(file, SHA_256));
  }

  /** A SHA-256 digest that has seen the file, and can go on. */
  public static MessageDigest sha256Of(Path file) throws IOException {
    return digestOf(file, SHA_256);
  }

  public static MessageDigest newSha256() {
    return newDigest(SHA_256);
  }

  public static String sha256Of(byte[] bytes) {
    return HexFormat.of().formatHex(newSha256().digest(bytes));
  }

  public Path file() {
    return file;
  }

  /** In lower-case hex. */
  public String sha256() {
    return sha256;
  }

  /** A digest of the caller's own that has seen the whole content. */
  synchronized MessageDigest digest(String algorithm) throws IOException {
    MessageDigest digest = digests.get(algorithm);
    if (digest == null) {
      digest = digestOf(file, algorithm);
      digests.put(algorithm, digest);
    }
    return copy(digest);
  }

  /** Hands the file over block by block, each with its length. */
  public static void stream(Path file, ObjIntConsumer<byte[]> consumer) throws IOException {
    byte[] block = new byte[64 * 1024];
    try (InputStream in = Files.newInputStream(file)) {
      for (int length = in.read(block); length >= 0; length = in.read(block)) {
        consumer.accept(block, length);
      }
    }
  }

  private static MessageDigest digestOf(Path file, String algorithm) throws IOException {
    MessageDigest digest = newDigest(algorithm);
    stream(file, (block, length) -> digest.update(block, 0, length));
    return digest;
  }

  static MessageDigest newDigest(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This Java runtime lacks " + algorithm, e);
    }
  }

  private static MessageDigest copy(MessageDigest digest) {
    try {
      return (MessageDigest) digest.clone();
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException("This Java runtime cannot copy a digest", e);
    }
  }
}
