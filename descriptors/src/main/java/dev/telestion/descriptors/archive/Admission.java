package dev.telestion.descriptors.archive;

import dev.telestion.descriptors.cache.Cache;
import dev.telestion.descriptors.cache.Workspace;
import dev.telestion.descriptors.transport.Transport;
import dev.telestion.descriptors.trust.Signer;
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
    Gate gate,
    Transport transport) {
  /** Work on a workspace, which the archive that comes of it takes over. */
  interface Step {
    Optional<PassedArchive> apply(Workspace workspace) throws IOException;
  }

  static Optional<PassedArchive> within(Workspace workspace, Step step) throws IOException {
    Optional<PassedArchive> archive = Optional.empty();
    try {
      archive = step.apply(workspace);
      return archive;
    } finally {
      if (archive.isEmpty()) {
        workspace.close();
      }
    }
  }

  Gate.Check prepare(byte @Nullable [] signature, KeyServer.Ask ask) throws IOException {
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
  PassedArchive admit(Copy copy, Gate.Check check, boolean news) throws IOException {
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
    return new PassedArchive(location, copy, signer, zip, libraries, cache);
  }
}
