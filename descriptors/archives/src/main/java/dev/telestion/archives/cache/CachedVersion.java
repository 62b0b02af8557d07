package dev.telestion.archives.cache;

import dev.telestion.archives.releases.Release;
import dev.telestion.archives.transport.Validators;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One stored version of an archive.
 *
 * @param signatureSha256 names the signature file that came with it, if one did
 */
public record CachedVersion(
    String sha256, @Nullable String signatureSha256, Validators validators) {
  public static CachedVersion of(Release release) {
    return new CachedVersion(release.sha256(), release.signatureSha256(), Validators.NONE);
  }

  static Optional<CachedVersion> read(KeyValueFile index, String role) {
    String sha256 = index.get(role + ".sha256");
    String signature = index.get(role + ".signature");
    if (sha256 == null || !isSha256(sha256) || (signature != null && !isSha256(signature))) {
      return Optional.empty();
    }
    return Optional.of(new CachedVersion(sha256, signature, index.validators(role + ".")));
  }

  void write(KeyValueFile index, String role) {
    index
        .put(role + ".sha256", sha256)
        .put(role + ".signature", signatureSha256)
        .putValidators(role + ".", validators);
  }

  static boolean isSha256(String text) {
    return text.length() == 64 && text.chars().allMatch(HexFormat::isHexDigit);
  }
}
