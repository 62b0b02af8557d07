package dev.telestion.archives;

import dev.telestion.archives.cache.RememberedSigners;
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
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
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
  private final Clock clock;
  private final Set<Fingerprint> removed;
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
    this.clock = clock;
    this.removed = policy == ValidationPolicy.NONE ? Set.of() : settings.removed();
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
  ContentCheck prepare(
      ArchiveLocation location,
      byte @Nullable [] signature,
      KeyServer keyServer,
      Predicate<HashedFile> passedBefore)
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
      SignerRules rules = new SignerRules(location, file, keyServer);
      Keyring candidates =
          rules.narrowed(
              anyTrusted ? rules.amongTrusted(keys) : rules.byFirstUse(rememberedSigner(location)),
              removed);
      Verifier.checkSignerIsKnown(file, candidates);
      return content -> {
        try {
          return new Verifier(
                  clock,
                  bound ->
                      !(location instanceof ArchiveLocation.Remote remote)
                          || UrlBinding.names(bound, remote.url()),
                  passedBefore)
              .verify(content, file, candidates);
        } catch (SignatureRejection e) {
          throw Refusals.of(location, e);
        }
      };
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
    Fingerprint demanded = location.demand().signer();
    if (demanded != null) {
      throw Refusals.of(
          location,
          "it has no signature, but its identifier asks for the signer " + demanded,
          "Have the publisher sign it ('telestion sign').");
    } else if (policy == ValidationPolicy.MANDATORY) {
      throw Refusals.of(
          location,
          "it has no signature (.asc or .sig beside it), and signatures are mandatory",
          "Have the publisher sign it ('telestion sign'), pin its content with #sha256=HEX, or allow unsigned archives with --validation-policy verify.");
    }
    Optional<Fingerprint> before = rememberedSigner(location);
    if (before.isPresent()) {
      throw Refusals.of(
          location,
          "it was signed before, by " + before.get() + ", and now has no signature",
          Refusals.forgetIfIntended(location));
    }
  }

  ContentCheck refusingDowngrades(ArchiveLocation location, ContentCheck check) {
    return content -> {
      Signer signer = check.signerOf(content);
      URI url = location.recordedAs().orElse(null);
      if (signer != null && url != null && !allowDowngrade) {
        checkIsNoDowngrade(location, content, signer, signers.started(url));
      }
      return signer;
    };
  }

  private static void checkIsNoDowngrade(
      ArchiveLocation location,
      HashedFile content,
      Signer signer,
      Optional<RememberedSigners.Started> started) {
    RememberedSigners.Started last = started.orElse(null);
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
  }

  private Optional<Fingerprint> rememberedSigner(ArchiveLocation location) throws IOException {
    Optional<URI> url = location.recordedAs();
    return url.isEmpty() ? Optional.empty() : signers.signer(url.get());
  }

  /** Remembers the signer. Another launcher may have remembered another one in the meantime. */
  void remember(ArchiveLocation location, Signer signer) {
    URI url = location.recordedAs().orElse(null);
    if (url == null) {
      return;
    }
    try {
      Fingerprint before =
          anyTrusted && location.demand().signer() == null
              ? signers.signer(url).orElse(null)
              : null;
      if (before != null && !before.equals(signer.fingerprint())) {
        LOG.warn(
            "The signer of {} has changed from {} to {}, which is trusted too. To allow only one, put #signer=FINGERPRINT after the archive's name.",
            location,
            before,
            signer);
      }
      Fingerprint remembered =
          anyTrusted
              ? signers.replace(url, signer.fingerprint())
              : signers.rememberIfFirst(url, signer.fingerprint());
      if (!remembered.equals(signer.fingerprint())) {
        throw Refusals.anotherSigner(location, signer.fingerprint().hex(), remembered);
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
}
