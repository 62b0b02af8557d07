package dev.telestion.archives.trust;

import java.time.Instant;
import java.util.List;

/**
 * Who made a good signature, and when.
 *
 * @param fingerprint of the primary key, also where a subkey signed
 * @param userId what the key calls itself, safe to print; empty if it has no name
 * @param urls those that the signature is bound to, safe to print; empty if it holds at any
 */
public record Signer(Fingerprint fingerprint, String userId, Instant signedAt, List<String> urls) {
  @Override
  public String toString() {
    return userId.isEmpty() ? fingerprint.hex() : fingerprint + " (" + userId + ")";
  }
}
