package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.trust.Signer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The steps that turn a copy of one location's file into an {@link Archive}. */
record Admission(
    ArchiveLocation location,
    Purpose purpose,
    ArchiveSettings settings,
    Cache cache,
    TrustPolicy gate,
    Transport transport) {
  /** Work on a workspace, which the archive that comes of it takes over. */
  interface Step {
    Optional<VerifiedArchive> apply(Workspace workspace) throws IOException;
  }

  static Optional<VerifiedArchive> within(Workspace workspace, Step step) throws IOException {
    Optional<VerifiedArchive> archive = Optional.empty();
    try {
      archive = step.apply(workspace);
      return archive;
    } finally {
      if (archive.isEmpty()) {
        workspace.close();
      }
    }
  }

  TrustPolicy.Check prepare(byte @Nullable [] signature, KeyServer.Ask ask) throws IOException {
    KeyServer keyServer =
        new KeyServer(
            settings.trust(),
            cache.keys(),
            transport,
            settings.offline() ? KeyServer.Ask.NEVER : ask);
    return gate.prepare(location, signature, keyServer);
  }

  /**
   * Returns the archive, or throws.
   *
   * @param news whether the copy is what the location holds now, and not a kept one
   */
  VerifiedArchive admit(ArchiveCopy copy, TrustPolicy.Check check, boolean news)
      throws IOException {
    if (Files.size(copy.content().file()) > settings.maxArchiveSize()) {
      throw Refusals.archiveTooLarge(location, settings.maxArchiveSize());
    }
    Signer signer = check.pass(copy.content());
    ZipContent zip = new ZipContent(location, copy.content().file());
    List<String> libraries = purpose == Purpose.ARCHIVE ? zip.inspect() : List.of();
    if (signer != null && news && purpose != Purpose.INSPECTION) {
      gate.remember(location, signer);
    }
    gate.warn(location, signer);
    return new VerifiedArchive(location, copy, signer, zip, libraries, cache);
  }
}
