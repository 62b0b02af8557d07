package dev.telestion.archives;

import dev.telestion.archives.cache.RememberedSigners;
import dev.telestion.archives.transport.Origin;
import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.archives.trust.Signer;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.archives.trust.TrustedKeys;
import dev.telestion.archives.trust.Verifier;
import dev.telestion.common.BackgroundTask;
import dev.telestion.common.Failures;
import dev.telestion.common.RefusedException;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Today's trust: decides whether some content may count as the archive at a location. */
final class TrustPolicy {
  private static final Logger LOG = LoggerFactory.getLogger(TrustPolicy.class);
  private static final int MAX_KEYS_TO_PREPARE = 4;

  private final ValidationPolicy policy;
  private final boolean anyTrusted;
  private final boolean allowDowngrade;
  private final RememberedSigners signers;
  private final Verifier verifier;
  private final BackgroundTask<TrustedKeys> trusted;

  /** The part of a decision that needs the content. */
  interface ContentCheck {
    /** The signer, or null if the content passes without one. */
    @Nullable Signer signerOf(HashedFile content) throws IOException;
  }

  /** Starts to read the trusted keys, which can go on beside the network. */
  TrustPolicy(
      TrustSettings settings, ValidationPolicy policy, RememberedSigners signers, Clock clock) {
    List<TrustSource> sources = policy == ValidationPolicy.NONE ? List.of() : settings.sources();
    this.policy = policy;
    this.anyTrusted = !sources.isEmpty();
    this.allowDowngrade = settings.allowDowngrade();
    this.signers = signers;
    this.verifier = new Verifier(clock);
    this.trusted =
        new BackgroundTask<>(
            "keys",
            () -> sources.isEmpty() ? TrustedKeys.NONE : prepared(TrustedKeys.read(sources)));
  }

  // Checking the self-signatures now also loads the classes that the archive's signature needs.
  private static TrustedKeys prepared(TrustedKeys keys) {
    keys.keys().certificates().stream().limit(MAX_KEYS_TO_PREPARE).forEach(Certificate::validity);
    return keys;
  }

  boolean wantsSignature(ArchiveLocation location) {
    return policy != ValidationPolicy.NONE && location.pin() == null;
  }

  /** Makes the checks that need only the signature, so that a refused archive is not downloaded. */
  ContentCheck prepare(ArchiveLocation location, byte @Nullable [] signature, KeyServer keyServer)
      throws IOException {
    String pin = location.pin();
    if (pin != null) {
      return content -> checkPin(location, pin, content);
    }
    if (policy == ValidationPolicy.NONE) {
      return content -> null;
    }
    TrustedKeys keys = trusted.await();
    if (signature == null) {
      checkMayBeUnsigned(location);
      return content -> null;
    }
    try {
      SignatureFile file = SignatureFile.parse(signature);
      Keyring candidates =
          anyTrusted
              ? trustedKeys(location, file, keys, keyServer)
              : firstUseKeys(location, file, keyServer);
      Verifier.checkSignerIsKnown(file, candidates);
      return content -> checkSignature(location, content, file, candidates);
    } catch (SignatureRejection e) {
      throw Refusals.of(location, e);
    }
  }

  private static @Nullable Signer checkPin(
      ArchiveLocation location, String pin, HashedFile content) {
    if (!content.sha256().equals(pin)) {
      throw Refusals.of(
          location,
          "its sha256 is " + content.sha256() + ", but the identifier pins " + pin,
          "If the new content is what you want, change the pin.");
    }
    return null;
  }

  private void checkMayBeUnsigned(ArchiveLocation location) throws IOException {
    if (policy == ValidationPolicy.MANDATORY) {
      throw Refusals.of(
          location,
          "it has no signature (.asc or .sig beside it), and signatures are mandatory",
          "Have the publisher sign it ('telestion sign'), pin its content with #sha256=HEX, or allow unsigned archives with --validation-policy verify.");
    }
    Optional<Fingerprint> before = signers.signer(url(location));
    if (before.isPresent()) {
      throw Refusals.of(
          location,
          "it was signed before, by " + before.get() + ", and now has no signature",
          forgetIfIntended(location));
    }
  }

  private static Keyring trustedKeys(
      ArchiveLocation location, SignatureFile file, TrustedKeys trusted, KeyServer keyServer)
      throws IOException {
    if (trusted.fingerprints().isEmpty()) {
      return trusted.keys();
    }
    Keyring supplied = keyServer.supply(location, file, trusted.fingerprints(), trusted.keys());
    return trusted
        .keys()
        .plus(supplied.only(key -> trusted.fingerprints().contains(key.fingerprint())));
  }

  private Keyring firstUseKeys(ArchiveLocation location, SignatureFile file, KeyServer keyServer)
      throws IOException {
    Optional<Fingerprint> before = signers.signer(url(location));
    Keyring supplied =
        keyServer.supply(location, file, before.map(Set::of).orElse(Set.of()), Keyring.EMPTY);
    if (before.isEmpty()) {
      return supplied;
    }
    Keyring remembered = supplied.only(key -> key.fingerprint().equals(before.get()));
    if (file.keyIds().stream().allMatch(id -> remembered.holding(id).isEmpty())) {
      Optional<Certificate> other =
          file.keyIds().stream().flatMap(id -> supplied.holding(id).stream()).findFirst();
      throw anotherSigner(
          location,
          other.map(key -> key.fingerprint().hex()).orElseGet(file::issuers),
          before.get());
    }
    return remembered;
  }

  private Signer checkSignature(
      ArchiveLocation location, HashedFile content, SignatureFile file, Keyring keys)
      throws IOException {
    Signer signer;
    try {
      signer = verifier.verify(content, file, keys);
    } catch (SignatureRejection e) {
      throw Refusals.of(location, e);
    }
    RememberedSigners.Started last =
        allowDowngrade ? null : signers.started(url(location)).orElse(null);
    if (last != null
        && signer.signedAt().isBefore(last.signedAt())
        && !last.sha256().equals(content.sha256())) {
      throw Refusals.of(
          location,
          "this is a downgrade: the signature by "
              + signer.fingerprint()
              + " is dated "
              + signer.signedAt()
              + ", older than that of the last version that started, "
              + last.signedAt(),
          "If going back is intended, pass --allow-downgrade.");
    }
    return signer;
  }

  /** Remembers the signer. Another launcher may have remembered another one in the meantime. */
  void remember(ArchiveLocation location, Signer signer) {
    try {
      Fingerprint remembered =
          anyTrusted
              ? signers.replace(url(location), signer.fingerprint())
              : signers.rememberIfFirst(url(location), signer.fingerprint());
      if (!remembered.equals(signer.fingerprint())) {
        throw anotherSigner(location, signer.fingerprint().hex(), remembered);
      }
    } catch (IOException e) {
      LOG.warn("Cannot remember in the cache who signed {}: {}.", location, Failures.reason(e));
    }
  }

  void warnIfUnverified(ArchiveLocation location, @Nullable Signer signer) {
    if (location.pin() != null) {
      return;
    }
    if (policy == ValidationPolicy.NONE) {
      LOG.warn(
          "{} is taken as unsigned: the validation policy is none, so no signature is checked.",
          location);
    } else if (signer == null) {
      LOG.warn("{} is unsigned: it has no signature, so nothing shows who made it.", location);
    } else if (!anyTrusted) {
      LOG.warn(
          "{} is signed by {}, a key from the key server that you have not trusted. Check the fingerprint with the publisher, then pass --trust {} or run 'telestion trust add {}'.",
          location,
          signer,
          signer.fingerprint(),
          signer.fingerprint());
    }
  }

  private static RefusedException anotherSigner(
      ArchiveLocation location, String signer, Fingerprint before) {
    return Refusals.of(
        location,
        "it is signed by another signer, " + signer + ", than the one remembered for it, " + before,
        forgetIfIntended(location));
  }

  private static String forgetIfIntended(ArchiveLocation location) {
    String name =
        location instanceof ArchiveLocation.Remote remote
            ? Origin.resource(remote.url())
            : location.toString();
    return "If the publisher confirms the change, run 'telestion trust forget " + name + "'.";
  }

  /** The URL under which a location's signer is remembered. */
  static URI url(ArchiveLocation location) {
    return location instanceof ArchiveLocation.Remote remote
        ? remote.url()
        : ((ArchiveLocation.Local) location).file().toAbsolutePath().normalize().toUri();
  }
}
