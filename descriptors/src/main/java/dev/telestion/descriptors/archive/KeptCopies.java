package dev.telestion.descriptors.archive;

import dev.telestion.config.UserFacingException;
import dev.telestion.descriptors.cache.Entry;
import dev.telestion.descriptors.cache.StockFiles;
import dev.telestion.descriptors.cache.Version;
import dev.telestion.descriptors.cache.Workspace;
import dev.telestion.descriptors.transport.Validators;
import dev.telestion.descriptors.trust.Content;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The copies of one remote archive that the cache keeps, each put to today's trust. */
final class KeptCopies {
  private static final Logger LOG = LoggerFactory.getLogger(KeptCopies.class);

  private final Admission admission;
  private final URI url;
  private final Entry entry;

  KeptCopies(Admission admission, URI url) {
    this.admission = admission;
    this.url = url;
    this.entry = admission.cache().entry(url);
  }

  boolean exist() {
    return entry.version(Entry.Role.CURRENT).or(() -> entry.version(Entry.Role.STARTED)).isPresent()
        || admission.cache().stockFiles().file(url).isPresent();
  }

  /**
   * The current version, or else the last that started, or else the stock factory's copy.
   *
   * @throws UserFacingException why the first does not pass, if none does
   */
  Optional<PassedArchive> best(KeyServer.Ask ask) throws IOException {
    Optional<Version> current = entry.version(Entry.Role.CURRENT);
    Optional<Version> started =
        entry.version(Entry.Role.STARTED).filter(version -> !current.equals(Optional.of(version)));
    if (current.isEmpty() && started.isEmpty()) {
      return fromStock(ask);
    }
    UserFacingException failure = null;
    try {
      Optional<PassedArchive> archive =
          current.isPresent() ? open(current.get(), ask) : Optional.empty();
      if (archive.isPresent() || started.isEmpty()) {
        return archive;
      }
    } catch (RefusedException | FetchException e) {
      failure = e;
    }
    Optional<PassedArchive> older = lastStarted();
    if (older.isPresent()) {
      LOG.warn(
          "The newest cached copy of {} is damaged or does not pass; using the last version that started.",
          admission.location());
    } else if (failure != null) {
      throw failure;
    }
    return older;
  }

  Optional<PassedArchive> lastStarted() throws IOException {
    Optional<Version> started = entry.version(Entry.Role.STARTED);
    try {
      return started.isPresent() ? open(started.get(), KeyServer.Ask.NEVER) : Optional.empty();
    } catch (RefusedException | FetchException e) {
      LOG.debug("The last version that started does not pass: {}", e.getMessage());
      return Optional.empty();
    }
  }

  Optional<PassedArchive> pinned(String pin) throws IOException {
    Optional<PassedArchive> archive =
        open(new Version(pin, null, Validators.NONE), KeyServer.Ask.NEVER);
    return archive.isPresent() ? archive : fromStock(KeyServer.Ask.NEVER);
  }

  private Optional<PassedArchive> open(Version version, KeyServer.Ask ask) throws IOException {
    return Admission.within(
        Workspace.anywhere(admission.cache(), entry),
        workspace -> {
          if (!entry.checkOut(version.sha256(), Copy.fileIn(workspace))) {
            return Optional.empty();
          }
          Content content = Content.read(Copy.fileIn(workspace));
          String signatureSha256 = version.signatureSha256();
          byte[] signature =
              signatureSha256 == null ? null : entry.signature(signatureSha256).orElse(null);
          if (!content.sha256().equals(version.sha256())
              || (signature == null && signatureSha256 != null)) {
            LOG.warn("The cached copy of {} is damaged.", admission.location());
            return Optional.empty();
          }
          Copy copy = new Copy(workspace, content, signature, version.validators());
          PassedArchive archive = admission.admit(copy, admission.prepare(signature, ask), false);
          if (admission.location().pin() != null) {
            keep(() -> entry.assign(Entry.Role.PINNED, content, null, Validators.NONE));
          }
          return Optional.of(archive);
        });
  }

  private Optional<PassedArchive> fromStock(KeyServer.Ask ask) throws IOException {
    StockFiles stock = admission.cache().stockFiles();
    Optional<Path> file = stock.file(url);
    if (file.isEmpty()) {
      return Optional.empty();
    }
    String pin = admission.location().pin();
    List<Path> signatures = stock.file(RemoteFetch.beside(url, ".asc")).stream().toList();
    return Admission.within(
        Workspace.anywhere(admission.cache(), entry),
        workspace -> {
          Copy copy =
              Copy.of(
                  admission.location(),
                  file.get(),
                  signatures,
                  workspace,
                  admission.settings().maxArchiveSize());
          if (pin != null && !pin.equals(copy.content().sha256())) {
            return Optional.empty();
          }
          PassedArchive archive =
              admission.admit(copy, admission.prepare(copy.signature(), ask), true);
          keep(
              () ->
                  entry.add(
                      pin != null ? Entry.Role.PINNED : Entry.Role.CURRENT,
                      copy.content(),
                      copy.signature(),
                      Validators.NONE));
          return Optional.of(archive);
        });
  }

  private interface Bookkeeping {
    void run() throws IOException;
  }

  // The copy is in the cache already, so a cache that is read-only or full is no reason to stop.
  private static void keep(Bookkeeping bookkeeping) {
    try {
      bookkeeping.run();
    } catch (IOException e) {
      LOG.debug("Cannot update the cache", e);
    }
  }
}
