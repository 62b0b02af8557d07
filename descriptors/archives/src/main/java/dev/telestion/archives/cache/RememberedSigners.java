package dev.telestion.archives.cache;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.common.Folders;
import dev.telestion.config.Secrets;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is remembered of each URL, query aside: who signed there, and when last. Never pruned. */
public final class RememberedSigners {
  private static final Logger LOG = LoggerFactory.getLogger(RememberedSigners.class);
  private static final String SIGNER = "signer";
  private static final String SUFFIX = ".signer";
  private static final Pattern ACCESS_PARAMETER =
      Pattern.compile("(?i)x-amz-.*|x-goog-.*|sig|signature|expires|policy|key-pair-id|s[et]");

  private final Cache cache;
  private final Path folder;

  /** The last signed version that started. */
  public record Started(Instant signedAt, String sha256) {}

  RememberedSigners(Cache cache, Path folder) {
    this.cache = cache;
    this.folder = folder;
  }

  public Optional<Fingerprint> signer(URI url) throws IOException {
    Path file = file(url);
    boolean existed = Files.exists(file);
    Optional<Fingerprint> signer = signerIn(KeyValueFile.read(file));
    if (signer.isEmpty() && existed) {
      LOG.warn(
          "The record of who signs {} is damaged, so its signer is no longer known.",
          Secrets.redactUrls(url.toString()));
    }
    return signer;
  }

  /** Every URL with its signer. */
  public Map<String, Fingerprint> all() throws IOException {
    Map<String, Fingerprint> all = new TreeMap<>();
    for (Path file : Folders.list(folder)) {
      String name = file.getFileName().toString();
      if (name.endsWith(SUFFIX)) {
        String url = CacheNames.decode(name.substring(0, name.length() - SUFFIX.length()));
        signerIn(KeyValueFile.read(file)).ifPresent(signer -> all.put(url, signer));
      }
    }
    return all;
  }

  /** Returns the signer that is now remembered, which may be an earlier one. */
  public Fingerprint rememberIfFirst(URI url, Fingerprint signer) throws IOException {
    return remember(url, signer, earlier -> earlier);
  }

  public Fingerprint replace(URI url, Fingerprint signer) throws IOException {
    return remember(url, signer, earlier -> signer);
  }

  private Fingerprint remember(URI url, Fingerprint signer, UnaryOperator<Fingerprint> ifKnown)
      throws IOException {
    if (signerIn(KeyValueFile.read(file(url))).equals(Optional.of(signer))) {
      return signer;
    }
    return cache.locked(
        () -> {
          KeyValueFile record = KeyValueFile.read(file(url));
          Fingerprint remembered = signerIn(record).map(ifKnown).orElse(signer);
          KeyValueFile.update(file(url), record.put(SIGNER, remembered.hex()).encode());
          return remembered;
        });
  }

  public Optional<Started> started(URI url) throws IOException {
    String[] parts =
        requireNonNullElse(KeyValueFile.read(file(url)).get(startedKey(url)), "").split(" ", -1);
    return parts.length == 2 && parts[0].matches("[0-9]{1,12}")
        ? Optional.of(new Started(Instant.ofEpochSecond(Long.parseLong(parts[0])), parts[1]))
        : Optional.empty();
  }

  /** Does nothing for a URL that has been forgotten. */
  public void markStarted(URI url, Started version) throws IOException {
    Optional<Started> before = started(url);
    if (before.isPresent()
        && before.get().sha256().equals(version.sha256())
        && !before.get().signedAt().isBefore(version.signedAt())) {
      return;
    }
    cache.locked(
        () -> {
          KeyValueFile record = KeyValueFile.read(file(url));
          if (signerIn(record).isPresent()) {
            KeyValueFile.update(
                file(url),
                record
                    .put(
                        startedKey(url),
                        version.signedAt().getEpochSecond() + " " + version.sha256())
                    .encode());
          }
          return record;
        });
  }

  /** Under the cache's lock. The name is that of an entry whose URL has no query. */
  void inherit(URI heir, String name) throws IOException {
    Path record = folder.resolve(name + SUFFIX);
    if (Files.exists(record) && !Files.exists(file(heir))) {
      KeyValueFile.update(file(heir), Files.readAllBytes(record));
    }
  }

  /** Returns whether anything was remembered. */
  public boolean forget(URI url) throws IOException {
    return Files.exists(file(url)) && cache.locked(() -> Files.deleteIfExists(file(url)));
  }

  // A query may pick another archive, with dates of its own; a new access token does not.
  private static String startedKey(URI url) {
    StringBuilder choice = new StringBuilder();
    for (String parameter : requireNonNullElse(url.getRawQuery(), "").split("&", -1)) {
      String name = parameter.split("=", 2)[0];
      if (!Secrets.isSecretName(name) && !ACCESS_PARAMETER.matcher(name).matches()) {
        choice.append(parameter);
      }
    }
    return choice.isEmpty() ? "started" : "started." + CacheNames.hash(choice.toString());
  }

  private static Optional<Fingerprint> signerIn(KeyValueFile record) {
    return Optional.ofNullable(record.get(SIGNER)).flatMap(Fingerprint::parse);
  }

  private Path file(URI url) {
    return folder.resolve(CacheNames.withoutQuery(url) + SUFFIX);
  }
}
