package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.Signer;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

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
      keepSignature(copy);
    }
    return archive;
  }

  private void keepSignature(ArchiveCopy copy) {
    CacheEntry entry = entry().orElse(null);
    try {
      if (entry != null && copy.signature() != null) {
        entry.accept(copy.content().sha256(), copy.signature());
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(ArchiveRequest.class)
          .warn(
              "Cannot keep the new signature of {} in the cache: {}.",
              location,
              Failures.reason(e));
    }
  }

  interface SignatureCheck<T> {
    T with(byte @Nullable [] signature) throws IOException;
  }

  /**
   * Tries each signature that was accepted for this content, since the key of one may have been
   * retired since.
   *
   * @param own the signature that the copy came with, which is tried in its turn, or last
   */
  <T> T withAnyAccepted(String sha256, byte @Nullable [] own, SignatureCheck<T> check)
      throws IOException {
    CacheEntry entry = wantsSignature() ? entry().orElse(null) : null;
    List<byte @Nullable []> signatures = new ArrayList<>();
    if (entry != null) {
      for (String digest : entry.acceptedSignatures(sha256)) {
        entry.signature(digest).ifPresent(signatures::add);
      }
    }
    // To have no signature at all is no way around those that are refused.
    if (signatures.isEmpty()
        || (own != null && signatures.stream().noneMatch(other -> Arrays.equals(other, own)))) {
      signatures.add(own);
    }
    UserFacingException first = null;
    for (byte[] signature : signatures) {
      try {
        return check.with(signature);
      } catch (RefusedException | FetchException e) {
        first = first == null ? e : first;
      }
    }
    throw requireNonNull(first);
  }
}
