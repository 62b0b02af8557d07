package dev.telestion.archives;

import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.CachedVersion;
import dev.telestion.archives.cache.StockFactoryFiles;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The copies of one archive that the cache keeps, each verified anew. */
final class CachedCopies {
  private static final Logger LOG = LoggerFactory.getLogger(CachedCopies.class);

  private final ArchiveRequest request;
  private final URI url;
  private final CacheEntry entry;

  private interface CopyCheck {
    VerifiedArchive verify(ArchiveCopy copy, TrustPolicy.ContentCheck check) throws IOException;
  }

  CachedCopies(ArchiveRequest request) {
    this.request = request;
    this.url = request.location().recordedAs().orElseThrow();
    this.entry = request.entry().orElseThrow();
  }

  boolean exist() {
    return entry.current().isPresent()
        || !entry.history().fallbacks().isEmpty()
        || request.cache().stockFiles().file(url).isPresent();
  }

  /**
   * The current version, or else one that has started, or else the stock factory's copy.
   *
   * @throws UserFacingException why the first does not pass, if none does
   */
  Optional<VerifiedArchive> best(KeyServer.Ask ask) throws IOException {
    Optional<CachedVersion> current = entry.current();
    List<Release> earlier = entry.history().fallbacks();
    if (current.isEmpty() && earlier.isEmpty()) {
      return fromStock(ask);
    }
    UserFacingException failure = null;
    try {
      Optional<VerifiedArchive> archive =
          current.isPresent() ? open(current.get(), ask, request::verify) : Optional.empty();
      if (archive.isPresent()) {
        return archive;
      }
    } catch (RefusedException | FetchException e) {
      failure = e;
    }
    Optional<VerifiedArchive> older = firstThatPasses(earlier);
    if (older.isPresent()) {
      LOG.warn(
          "The newest cached copy of {} is damaged or does not pass; using the last version that started.",
          request.location());
    } else if (failure != null) {
      throw failure;
    }
    return older;
  }

  /** The first of these versions that is intact and passes today's trust. Makes no request. */
  Optional<VerifiedArchive> firstThatPasses(List<Release> releases) throws IOException {
    for (Release release : releases) {
      try {
        Optional<VerifiedArchive> archive =
            open(CachedVersion.of(release), KeyServer.Ask.NEVER, request::verifyEarlier);
        if (archive.isPresent()) {
          return archive;
        }
      } catch (RefusedException | FetchException e) {
        LOG.warn(
            "The earlier version {} cannot run. {}",
            Release.shortName(release.sha256()),
            e.toString().lines().findFirst().orElse(""));
      }
    }
    return Optional.empty();
  }

  Optional<VerifiedArchive> pinned(String pin) throws IOException {
    Optional<VerifiedArchive> archive =
        open(new CachedVersion(pin, null, Validators.NONE), KeyServer.Ask.NEVER, request::verify);
    archive.ifPresent(
        found -> ifWritable(() -> entry.confirm(found.copy().content(), null, Validators.NONE)));
    return archive.isPresent() ? archive : fromStock(KeyServer.Ask.NEVER);
  }

  private Optional<VerifiedArchive> open(
      CachedVersion version, KeyServer.Ask ask, CopyCheck verifier) throws IOException {
    return ArchiveRequest.within(
        entry.workspaceFor(version.sha256()),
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
          return Optional.of(
              request.withAnyAccepted(
                  version.sha256(),
                  signature,
                  accepted ->
                      verifier.verify(
                          new ArchiveCopy(workspace, content, accepted, version.validators()),
                          request.prepareCheck(accepted, ask))));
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
        Workspace.anywhere(request.cache(), entry, Files.size(file.get())),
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
          ifWritable(
              () ->
                  entry.addDownload(
                      CacheEntry.copyOf(copy.content()),
                      copy.content(),
                      copy.signature(),
                      Validators.NONE));
          return Optional.of(archive);
        });
  }

  private interface CacheUpdate {
    void run() throws IOException;
  }

  // The copy is in the cache already, so a cache that is read-only or full is no reason to stop.
  private static void ifWritable(CacheUpdate update) {
    try {
      update.run();
    } catch (IOException e) {
      LOG.debug("Cannot update the cache", e);
    }
  }
}
