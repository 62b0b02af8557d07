package dev.telestion.archives.trust;

import java.time.Instant;
import java.util.List;
import org.bouncycastle.bcpg.SignatureSubpacketTags;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureSubpacketVector;
import org.jspecify.annotations.Nullable;

/**
 * What a primary key or subkey is good for, by its newest self-signatures.
 *
 * @param bound whether a valid self-signature vouches for it
 * @param expires when it ends, if ever
 */
public record KeyValidity(
    boolean revoked, boolean bound, boolean signs, @Nullable Instant expires) {
  /** From the self-signatures in force, of which the strictest expiry applies. */
  static KeyValidity of(PGPPublicKey key, boolean revoked, List<PGPSignature> statements) {
    // A primary key from before key flags may do everything. A subkey needs the flag, because
    // without it nothing shows that the subkey's holder agreed to the binding.
    boolean signs = key.isMasterKey();
    Instant expires = null;
    for (PGPSignature statement : statements) {
      PGPSignatureSubpacketVector hashed = statement.getHashedSubPackets();
      if (hashed.hasSubpacket(SignatureSubpacketTags.KEY_FLAGS)) {
        signs = (hashed.getKeyFlags() & KeyFlags.SIGN_DATA) != 0;
      }
      expires = earlier(expires, key.getCreationTime().toInstant(), hashed.getKeyExpirationTime());
      expires =
          earlier(
              expires,
              statement.getCreationTime().toInstant(),
              hashed.getSignatureExpirationTime());
    }
    return new KeyValidity(revoked, !statements.isEmpty(), signs, expires);
  }

  private static @Nullable Instant earlier(@Nullable Instant end, Instant start, long seconds) {
    Instant other = start.plusSeconds(seconds);
    return seconds == 0 || (end != null && end.isBefore(other)) ? end : other;
  }

  public boolean isExpiredAt(Instant time) {
    return expires != null && !time.isBefore(expires);
  }
}
