package dev.telestion.archives;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.TrustedKeys;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Decides whose signature counts for one archive. */
record SignerRules(ArchiveLocation location, SignatureFile file, KeyServer keyServer) {
  /** With trusted keys, only they count. A key server merely supplies a trusted fingerprint's. */
  Keyring amongTrusted(TrustedKeys trusted) throws IOException {
    if (trusted.fingerprints().isEmpty()) {
      return trusted.keys();
    }
    Keyring supplied = keyServer.supply(location, file, trusted.fingerprints(), trusted.keys());
    return trusted
        .keys()
        .plus(supplied.only(key -> trusted.fingerprints().contains(key.fingerprint())));
  }

  /** With none, the location's first signer counts. */
  Keyring byFirstUse(Optional<Fingerprint> before) throws IOException {
    Keyring supplied =
        keyServer.supply(location, file, before.map(Set::of).orElse(Set.of()), Keyring.EMPTY);
    if (before.isEmpty()) {
      return supplied;
    }
    Keyring remembered = supplied.only(key -> key.fingerprint().equals(before.get()));
    if (signerIn(remembered).isEmpty()) {
      throw Refusals.anotherSigner(
          location, signerIn(supplied).orElseGet(file::issuers), before.get());
    }
    return remembered;
  }

  /** Leaves out the keys that the operator has removed, and those that the identifier rules out. */
  Keyring narrowed(Keyring keys, Set<Fingerprint> removed) {
    Fingerprint demanded = location.demand().signer();
    Keyring kept =
        removed.isEmpty() ? keys : keys.only(key -> !removed.contains(key.fingerprint()));
    Keyring named = demanded == null ? kept : kept.only(key -> key.fingerprint().equals(demanded));
    String signer = signerIn(keys).orElse(null);
    if (signer != null && signerIn(kept).isEmpty()) {
      throw Refusals.of(
          location,
          "it is signed by " + signer + ", a key that was removed with 'telestion trust remove'",
          "If that was a mistake, add it again with 'telestion trust add'.");
    } else if (signer != null && signerIn(named).isEmpty()) {
      throw Refusals.of(
          location,
          "it is signed by " + signer + ", but its identifier asks for the signer " + demanded,
          "If the publisher confirms the change, change #signer=.");
    }
    return named;
  }

  private Optional<String> signerIn(Keyring keys) {
    return file.keyIds().stream()
        .flatMap(id -> keys.holding(id).stream())
        .map(key -> key.fingerprint().hex())
        .findFirst();
  }
}
