package dev.telestion.archives.trust;

/** Why a signature does not count: one sentence, and the way out. */
public final class SignatureRejection extends Exception {
  /** When several signatures fail, the reason that stands last here is reported. */
  public enum Reason {
    NOT_A_SIGNATURE,
    INLINE,
    UNKNOWN_SIGNER,
    UNSUPPORTED,
    TEXT_MODE,
    WEAK_HASH,
    WEAK_KEY,
    CHANGED_BYTES,
    NOT_A_SIGNING_KEY,
    AHEAD_OF_CLOCK,
    SIGNATURE_EXPIRED,
    KEY_EXPIRED,
    OTHER_URL,
    REVOKED
  }

  private final Reason reason;
  private final String remedy;

  SignatureRejection(Reason reason, String sentence, String remedy) {
    super(sentence);
    this.reason = reason;
    this.remedy = remedy;
  }

  public Reason reason() {
    return reason;
  }

  public String remedy() {
    return remedy;
  }
}
