package dev.telestion.runtimes.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a repository says that a file's digest is.
 *
 * @param suffix that of the file which says so, such as {@code sha1}
 */
record PublishedChecksum(String suffix, String hex) {
  /** First the one that every repository has. */
  static final List<String> SUFFIXES = List.of("sha1", "sha256", "sha512", "md5");

  private static final Pattern DIGEST = Pattern.compile("\\b\\p{XDigit}{32,128}\\b");

  /** Tools write the file's name before or after the digest. */
  static PublishedChecksum parse(String suffix, byte[] content) {
    Matcher digest = DIGEST.matcher(new String(content, UTF_8));
    return new PublishedChecksum(
        suffix, digest.find() ? digest.group().toLowerCase(Locale.ROOT) : "");
  }

  boolean matches(Path file) throws IOException {
    try {
      MessageDigest digest =
          MessageDigest.getInstance(suffix.toUpperCase(Locale.ROOT).replace("SHA", "SHA-"));
      HashedFile.stream(file, (block, length) -> digest.update(block, 0, length));
      return HexFormat.of().formatHex(digest.digest()).equals(hex);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This Java runtime lacks " + suffix, e);
    }
  }

  void require(Path file, Object location) throws IOException {
    if (!matches(file)) {
      throw new RefusedException(
          "Refused "
              + location
              + ": it does not match the repository's checksum in the ."
              + suffix
              + " file.\nIt was damaged or changed. Try again, or tell whoever runs the repository.");
    }
  }
}
