package dev.telestion.archives.trust;

import java.time.Instant;

/**
 * Who made a good signature, and when.
 *
 * @param fingerprint of the primary key, also where a subkey signed
 * @param userId what the key calls itself, safe to print; empty if it has no name
 */
public record Signer(Fingerprint fingerprint, String userId, Instant signedAt) {
  @Override
  public String toString() {
    return userId.isEmpty() ? fingerprint.hex() : fingerprint + " (" + userId + ")";
  }
}
