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
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the keys for one signature, in the cache and on the key server. Being found is no trust.
 */
final class KeyServer {
  private static final Logger LOG = LoggerFactory.getLogger(KeyServer.class);

  private static final int VERSION_6_DIGITS = 64;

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

    /** Why an answer says nothing about the key, if one does not. */
    private @Nullable String unclear;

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
      if (hasSigner() && unclear != null && (serverDown || refreshed.isEmpty())) {
        LOG.warn(
            "The key server {}, so a new revocation of the key that signed {} would go unnoticed.",
            unclear,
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
      URI second = ask(url, keyId) ? null : version6Url(url, keyId);
      if (second != null) {
        var unused = ask(second, keyId);
      }
    }

    /**
     * Hockeypuck gives out a version 6 key only through version 2 of its protocol, and by its
     * fingerprint.
     */
    private @Nullable URI version6Url(URI usual, long keyId) {
      String id = HexFormat.of().withUpperCase().toHexDigits(keyId);
      return Stream.concat(
              Stream.of(signature.issuers().split(", ", -1)),
              expected.stream().map(Fingerprint::hex))
          .filter(
              hex ->
                  hex.length() == VERSION_6_DIGITS
                      && hex.startsWith(id)
                      && usual.getRawPath().endsWith("/pks/lookup"))
          .findFirst()
          .map(hex -> usual.resolve("v2/certs/by-vfingerprint/06" + hex))
          .orElse(null);
    }

    /** Returns false if the server does not have the key. */
    private boolean ask(URI url, long keyId) throws IOException {
      String what = "the key " + signature.issuers() + ", which signed " + location + ", from";
      String remedy =
          "\nOr get the key from the publisher and pass its file to --trust; --keyserver picks another server.";
      try {
        Keyring answer =
            KeyServerAnswers.parse(
                transport.read(
                    DownloadRequest.of(url, Keyring.MAX_BYTES)
                        .withoutLogin()
                        .with(hasSigner() ? Patience.BRIEF : Patience.FULL)));
        Keyring found = newsIn(answer, keyId);
        if (found.isEmpty()) {
          unclear = "answered with something other than the key";
          note(
              new FetchException(
                  "Cannot fetch %s %s: %s%s"
                      .formatted(
                          what,
                          Secrets.redactUrls(url.toString()),
                          answer.revokedElsewhere().isEmpty()
                              ? "the answer does not hold that key.\nCheck the key server."
                              : "the answer holds only a revocation, so the key seems to have been revoked.\nAsk the publisher for a new signature.",
                          remedy)));
        }
        found.certificates().forEach(key -> refreshed.add(key.fingerprint()));
        known = known.plus(found);
        keep(url, found.only(this::counts));
        return true;
      } catch (TransferException e) {
        serverDown =
            e.kind() != TransferException.Kind.ABSENT
                && e.kind() != TransferException.Kind.TOO_LARGE;
        unclear =
            e.isNotFound()
                ? unclear
                : serverDown && e.kind() != TransferException.Kind.BUSY
                    ? "did not answer"
                    : "gave no usable answer (" + e.getMessage() + ")";
        String message = e.describe(what, url) + remedy;
        note(
            e.kind() == TransferException.Kind.TOO_LARGE
                ? new RefusedException(message, e)
                : new FetchException(message, e));
        return !e.isNotFound();
      }
    }

    /**
     * The keys with this id that the answer speaks of, joined with the copies held here. A server
     * may send a revocation without its subkeys or even its key, and that counts only if it
     * verifies.
     */
    private Keyring newsIn(Keyring answer, long keyId) {
      return Keyring.merge(List.of(known, atHand, answer))
          .only(
              key ->
                  key.key(keyId).isPresent()
                      && (answer.find(key.fingerprint()).isPresent()
                          || (!answer.revokedElsewhere().isEmpty() && key.validity().revoked())));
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
