package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.Signer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One wish for the archive at a location, with all that is needed to get and verify it. */
record ArchiveRequest(
    ArchiveLocation location,
    Purpose purpose,
    ArchiveSettings settings,
    Cache cache,
    TrustPolicy policy,
    Transport transport) {
  interface WorkspaceJob {
    Optional<VerifiedArchive> apply(Workspace workspace) throws IOException;
  }

  /** The archive that the job yields takes the workspace over. Without one, it is closed. */
  static Optional<VerifiedArchive> within(Workspace workspace, WorkspaceJob job)
      throws IOException {
    Optional<VerifiedArchive> archive = Optional.empty();
    try {
      archive = job.apply(workspace);
      return archive;
    } finally {
      if (archive.isEmpty()) {
        workspace.close();
      }
    }
  }

  ArchiveRequest withoutRequests() {
    return new ArchiveRequest(
        location, purpose, settings.withoutRequests(), cache, policy, transport);
  }

  Optional<CacheEntry> entry() {
    return location
        .recordedAs()
        .map(cache::entry)
        .map(entry -> location.pin() == null ? entry : entry.pinned());
  }

  boolean wantsSignature() {
    return policy.wantsSignature(location);
  }

  /** Parses the signature and finds its key, for which the archive itself is not needed. */
  TrustPolicy.ContentCheck prepareCheck(byte @Nullable [] signature, KeyServer.Ask ask)
      throws IOException {
    KeyServer keyServer =
        new KeyServer(
            settings.trust(),
            cache.keys(),
            transport,
            settings.offline() ? KeyServer.Ask.NEVER : ask);
    return policy.prepare(
        location, signature, keyServer, content -> hasPassedBefore(content, signature));
  }

  private boolean hasPassedBefore(HashedFile content, byte @Nullable [] signature) {
    return location instanceof ArchiveLocation.Inner inner
        ? inner.triedBefore()
        : entry().filter(known -> known.hasPassed(content.sha256(), signature)).isPresent();
  }

  /** Verifies a copy that has started here before. Going back to it is no downgrade. */
  VerifiedArchive verifyEarlier(ArchiveCopy copy, TrustPolicy.ContentCheck check)
      throws IOException {
    if (Files.size(copy.content().file()) > settings.maxArchiveSize()) {
      throw Refusals.archiveTooLarge(location, settings.maxArchiveSize());
    }
    Signer signer = check.signerOf(copy.content());
    ZipContent zip = new ZipContent(location, copy.content().file());
    List<String> libraries = purpose == Purpose.ARCHIVE ? zip.inspect() : List.of();
    policy.warnIfUnverified(location, signer);
    return new VerifiedArchive(this, copy, signer, zip, libraries);
  }

  /** Verifies a copy that the cache has kept. */
  VerifiedArchive verify(ArchiveCopy copy, TrustPolicy.ContentCheck check) throws IOException {
    return verifyEarlier(copy, policy.refusingDowngrades(location, check));
  }

  /** Verifies what the location holds now, and remembers who signed it. */
  VerifiedArchive verifyPublished(ArchiveCopy copy, TrustPolicy.ContentCheck check)
      throws IOException {
    VerifiedArchive archive = verify(copy, check);
    Signer signer = archive.verification().signer();
    if (signer != null && purpose != Purpose.INSPECTION) {
      policy.remember(location, signer);
    }
    return archive;
  }
}
