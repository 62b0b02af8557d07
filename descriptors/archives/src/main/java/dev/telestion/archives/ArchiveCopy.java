package dev.telestion.archives;

import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * This process's own copy of an archive, not yet known to pass.
 *
 * @param signature the signature file that came with it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record ArchiveCopy(
    Workspace workspace, HashedFile content, byte @Nullable [] signature, Validators validators) {
  static Path fileIn(Workspace workspace) {
    return workspace.folder().resolve("archive.zip");
  }

  /** Copies a file that others may change, and reads its signature from the first file there is. */
  static ArchiveCopy of(
      ArchiveLocation location, Path file, List<Path> signatures, Workspace workspace, long limit)
      throws IOException {
    if (Files.size(file) > limit) {
      throw Refusals.archiveTooLarge(location, limit);
    }
    MessageDigest digest = HashedFile.newSha256();
    try (InputStream in = Files.newInputStream(file);
        OutputStream out = Files.newOutputStream(fileIn(workspace))) {
      byte[] block = new byte[64 * 1024];
      long size = 0;
      for (int length = in.read(block); length >= 0; length = in.read(block)) {
        size += length;
        if (size > limit) {
          throw Refusals.archiveTooLarge(location, limit);
        }
        digest.update(block, 0, length);
        out.write(block, 0, length);
      }
    }
    return new ArchiveCopy(
        workspace,
        new HashedFile(fileIn(workspace), digest),
        firstOf(location, signatures),
        Validators.NONE);
  }

  private static byte @Nullable [] firstOf(ArchiveLocation location, List<Path> signatures) {
    for (Path file : signatures) {
      try (InputStream in = Files.newInputStream(file)) {
        byte[] signature = in.readNBytes(SignatureFile.MAX_BYTES + 1);
        if (signature.length > SignatureFile.MAX_BYTES) {
          throw Refusals.signatureTooLarge(location);
        }
        return signature;
      } catch (NoSuchFileException e) {
        // Only this means that there is none.
      } catch (IOException e) {
        throw new FetchException(
            "Cannot read the signature of "
                + location
                + ": "
                + Failures.reason(e)
                + ".\nMake it a readable file.",
            e);
      }
    }
    return null;
  }
}
