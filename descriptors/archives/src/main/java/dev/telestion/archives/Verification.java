package dev.telestion.archives;

import dev.telestion.archives.trust.Signer;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a file that has passed.
 *
 * @param signer null if it passed by its pin
 */
public record Verification(String sha256, @Nullable Signer signer) {}
