package dev.telestion.archives;

import dev.telestion.archives.cache.KeyCache;
import dev.telestion.archives.transport.DownloadRequest;
import dev.telestion.archives.transport.Patience;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.KeyServerAnswers;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Secrets;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the keys for one signature, in the cache and on the key server. Being found is no trust.
 */
final class KeyServer {
  private static final Logger LOG = LoggerFactory.getLogger(KeyServer.class);

  enum Ask {
    /** Even for a cached key, to learn of a revocation or a renewal. */
    ALWAYS,

    NEVER
  }

  private final TrustSettings settings;
  private final KeyCache cache;
  private final Transport transport;
  private final Ask ask;

  KeyServer(TrustSettings settings, KeyCache cache, Transport transport, Ask ask) {
    this.settings = settings;
    this.cache = cache;
    this.transport = transport;
    this.ask = ask;
  }

  /**
   * Enough keys to say whether an expected one made the signature.
   *
   * @param expected the keys whose signature would count; if empty, anyone's would
   * @param atHand trusted keys from files
   */
  Keyring supply(
      ArchiveLocation location, SignatureFile signature, Set<Fingerprint> expected, Keyring atHand)
      throws IOException {
    return new Search(location, signature, expected, atHand).run();
  }

  private final class Search {
    private final ArchiveLocation location;
    private final SignatureFile signature;
    private final Set<Fingerprint> expected;
    private final Keyring atHand;
    private final Set<Long> asked = new HashSet<>();
    private final Set<Fingerprint> refreshed = new HashSet<>();
    private Keyring known;
    private @Nullable UserFacingException failure;
    private boolean serverDown;

    Search(
        ArchiveLocation location,
        SignatureFile signature,
        Set<Fingerprint> expected,
        Keyring atHand)
        throws IOException {
      this.location = location;
      this.signature = signature;
      this.expected = expected;
      this.atHand = atHand;
      this.known = cache.read(signature.keyIds());
    }

    Keyring run() throws IOException {
      if (ask == Ask.ALWAYS) {
        for (long keyId : signature.keyIds()) {
          if (atHand.holding(keyId).stream().allMatch(this::counts)) {
            lookUp(keyId);
          }
        }
        // Not every server finds a key by the id of a subkey.
        for (Fingerprint fingerprint : expected) {
          if (!hasSigner() || isStaleSigner(fingerprint)) {
            lookUp(fingerprint.keyId());
          }
        }
      }
      if (hasSigner() && serverDown) {
        LOG.warn(
            "The key server did not answer, so a new revocation of the key that signed {} would go unnoticed.",
            location);
      }
      if (hasSigner() || isSignedByAnother()) {
        return known;
      }
      throw failure != null
          ? failure
          : new FetchException(
              "Cannot check "
                  + location
                  + ": the key "
                  + signature.issuers()
                  + " that signed it is not in the cache, and no request may be made.\nPass its file to --trust, or run 'telestion fetch' while there is a network.");
    }

    private boolean counts(Certificate key) {
      return expected.isEmpty() || expected.contains(key.fingerprint());
    }

    private boolean isStaleSigner(Fingerprint fingerprint) {
      return !refreshed.contains(fingerprint)
          && signature.keyIds().stream()
              .anyMatch(id -> known.find(fingerprint).flatMap(key -> key.key(id)).isPresent());
    }

    private boolean hasSigner() {
      return signature.keyIds().stream()
          .anyMatch(
              id ->
                  !atHand.holding(id).isEmpty()
                      || known.holding(id).stream().anyMatch(this::counts));
    }

    private boolean isSignedByAnother() {
      return !expected.isEmpty()
          && (signature.keyIds().stream().noneMatch(id -> known.holding(id).isEmpty())
              || (!serverDown
                  && expected.stream()
                      .allMatch(key -> known.find(key).or(() -> atHand.find(key)).isPresent())));
    }

    private void lookUp(long keyId) throws IOException {
      if (serverDown || !asked.add(keyId)) {
        return;
      }
      URI url = keyUrl(settings.keyserver(), keyId);
      String what = "the key " + signature.issuers() + ", which signed " + location + ", from";
      String remedy =
          "\nOr get the key from the publisher and pass its file to --trust; --keyserver picks another server.";
      try {
        byte[] answer =
            transport.read(
                DownloadRequest.of(url, Keyring.MAX_BYTES)
                    .withoutLogin()
                    .with(hasSigner() ? Patience.BRIEF : Patience.FULL));
        Keyring found = KeyServerAnswers.parse(answer).only(key -> key.key(keyId).isPresent());
        if (found.isEmpty()) {
          note(
              new FetchException(
                  "Cannot fetch "
                      + what
                      + " "
                      + Secrets.redactUrls(url.toString())
                      + ": the answer does not hold that key.\nCheck the key server."
                      + remedy));
        }
        found.certificates().forEach(key -> refreshed.add(key.fingerprint()));
        known = known.plus(found);
        keep(url, found.only(this::counts));
      } catch (TransferException e) {
        serverDown =
            e.kind() != TransferException.Kind.ABSENT
                && e.kind() != TransferException.Kind.TOO_LARGE;
        String message = e.describe(what, url) + remedy;
        note(
            e.kind() == TransferException.Kind.TOO_LARGE
                ? new RefusedException(message, e)
                : new FetchException(message, e));
      }
    }

    private void note(UserFacingException problem) {
      failure = failure == null ? problem : failure;
    }
  }

  private void keep(URI url, Keyring keys) {
    try {
      if (!keys.isEmpty()) {
        cache.add(url, keys);
      }
    } catch (IOException e) {
      LOG.warn(
          "Cannot store a key in the cache, so it will be missing offline: {}.",
          Failures.reason(e));
    }
  }

  // Not String.format: it would choke on the percent-encoding in the rest of the URL.
  static URI keyUrl(String template, long keyId) {
    String id = HexFormat.of().toHexDigits(keyId);
    String url = template.replace("%016X", id.toUpperCase(Locale.ROOT)).replace("%016x", id);
    try {
      if (!url.equals(template) && (url.startsWith("https://") || url.startsWith("http://"))) {
        return new URI(url.replace("%%", "%"));
      }
    } catch (URISyntaxException e) {
      // Reported below, without the exception's text, which repeats the URL and its secrets.
    }
    throw new BadInputException(
        "The key server %s is not an http or https URL with %%016X in place of the key id.\nSet --keyserver to a template such as %s"
            .formatted(Secrets.redactUrls(template), TrustSettings.DEFAULT_KEYSERVER));
  }
}
