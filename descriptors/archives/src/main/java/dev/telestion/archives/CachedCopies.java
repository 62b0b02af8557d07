package dev.telestion.archives;

import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.CachedVersion;
import dev.telestion.archives.cache.StockFactoryFiles;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The copies of one remote archive that the cache keeps, each verified anew. */
final class CachedCopies {
  private static final Logger LOG = LoggerFactory.getLogger(CachedCopies.class);

  private final ArchiveRequest request;
  private final URI url;
  private final CacheEntry entry;

  CachedCopies(ArchiveRequest request, URI url) {
    this.request = request;
    this.url = url;
    this.entry = request.cache().entry(url);
  }

  boolean exist() {
    return entry
            .version(CacheEntry.Role.CURRENT)
            .or(() -> entry.version(CacheEntry.Role.STARTED))
            .isPresent()
        || request.cache().stockFiles().file(url).isPresent();
  }

  /**
   * The current version, or else the last that started, or else the stock factory's copy.
   *
   * @throws UserFacingException why the first does not pass, if none does
   */
  Optional<VerifiedArchive> best(KeyServer.Ask ask) throws IOException {
    Optional<CachedVersion> current = entry.version(CacheEntry.Role.CURRENT);
    Optional<CachedVersion> started =
        entry
            .version(CacheEntry.Role.STARTED)
            .filter(version -> !current.equals(Optional.of(version)));
    if (current.isEmpty() && started.isEmpty()) {
      return fromStock(ask);
    }
    UserFacingException failure = null;
    try {
      Optional<VerifiedArchive> archive =
          current.isPresent() ? open(current.get(), ask) : Optional.empty();
      if (archive.isPresent() || started.isEmpty()) {
        return archive;
      }
    } catch (RefusedException | FetchException e) {
      failure = e;
    }
    Optional<VerifiedArchive> older = lastStarted();
    if (older.isPresent()) {
      LOG.warn(
          "The newest cached copy of {} is damaged or does not pass; using the last version that started.",
          request.location());
    } else if (failure != null) {
      throw failure;
    }
    return older;
  }

  Optional<VerifiedArchive> lastStarted() throws IOException {
    Optional<CachedVersion> started = entry.version(CacheEntry.Role.STARTED);
    try {
      return started.isPresent() ? open(started.get(), KeyServer.Ask.NEVER) : Optional.empty();
    } catch (RefusedException | FetchException e) {
      LOG.debug("The last version that started does not pass: {}", e.getMessage());
      return Optional.empty();
    }
  }

  Optional<VerifiedArchive> pinned(String pin) throws IOException {
    Optional<VerifiedArchive> archive =
        open(new CachedVersion(pin, null, Validators.NONE), KeyServer.Ask.NEVER);
    return archive.isPresent() ? archive : fromStock(KeyServer.Ask.NEVER);
  }

  private Optional<VerifiedArchive> open(CachedVersion version, KeyServer.Ask ask)
      throws IOException {
    return ArchiveRequest.within(
        Workspace.anywhere(request.cache(), entry),
        workspace -> {
          if (!entry.checkOut(version.sha256(), ArchiveCopy.fileIn(workspace))) {
            return Optional.empty();
          }
          HashedFile content = HashedFile.read(ArchiveCopy.fileIn(workspace));
          String signatureSha256 = version.signatureSha256();
          byte[] signature =
              signatureSha256 == null ? null : entry.signature(signatureSha256).orElse(null);
          if (!content.sha256().equals(version.sha256())
              || (signature == null && signatureSha256 != null)) {
            LOG.warn("The cached copy of {} is damaged.", request.location());
            return Optional.empty();
          }
          ArchiveCopy copy = new ArchiveCopy(workspace, content, signature, version.validators());
          VerifiedArchive archive = request.verify(copy, request.prepareCheck(signature, ask));
          if (request.location().pin() != null) {
            keep(() -> entry.assign(CacheEntry.Role.PINNED, content, null, Validators.NONE));
          }
          return Optional.of(archive);
        });
  }

  private Optional<VerifiedArchive> fromStock(KeyServer.Ask ask) throws IOException {
    StockFactoryFiles stock = request.cache().stockFiles();
    Optional<Path> file = stock.file(url);
    if (file.isEmpty()) {
      return Optional.empty();
    }
    String pin = request.location().pin();
    List<Path> signatures = stock.file(ArchiveDownload.beside(url, ".asc")).stream().toList();
    return ArchiveRequest.within(
        Workspace.anywhere(request.cache(), entry),
        workspace -> {
          ArchiveCopy copy =
              ArchiveCopy.of(
                  request.location(),
                  file.get(),
                  signatures,
                  workspace,
                  request.settings().maxArchiveSize());
          if (pin != null && !pin.equals(copy.content().sha256())) {
            return Optional.empty();
          }
          VerifiedArchive archive =
              request.verifyPublished(copy, request.prepareCheck(copy.signature(), ask));
          keep(
              () ->
                  entry.add(
                      pin != null ? CacheEntry.Role.PINNED : CacheEntry.Role.CURRENT,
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
