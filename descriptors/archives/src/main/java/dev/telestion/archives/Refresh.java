package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.CachedVersion;
import dev.telestion.archives.cache.PartialDownload;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.DownloadRequest;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.common.BackgroundTask;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One look at a host. The archive is downloaded or revalidated on the caller's thread, while others
 * get the signature with its keys and hash the cached copy.
 */
final class Refresh {
  private static final Logger LOG = LoggerFactory.getLogger(Refresh.class);

  private final Admission admission;
  private final ArchiveLocation location;
  private final URI url;
  private final boolean hurried;
  private final CacheEntry entry;

  private record Prepared(Optional<byte[]> signature, TrustPolicy.Check check) {}

  Refresh(Admission admission, URI url, boolean hurried) {
    this.admission = admission;
    this.location = admission.location();
    this.url = url;
    this.hurried = hurried;
    this.entry = admission.cache().entry(url);
  }

  /**
   * Returns the archive that the host has now.
   *
   * @param reuse whether to build on cached bytes. If they turn out to be in doubt, the result is
   *     empty, and a run without them has to follow.
   * @throws TransferException if the archive itself cannot be had
   */
  Optional<VerifiedArchive> run(boolean reuse) throws TransferException, IOException {
    Workspace workspace = Workspace.inCache(admission.cache(), entry);
    Optional<VerifiedArchive> archive = Optional.empty();
    try (BackgroundTask<Prepared> prepared = new BackgroundTask<>("signature", this::prepare)) {
      archive = fetch(workspace, prepared, reuse);
      return archive;
    } finally {
      if (archive.isEmpty()) {
        workspace.close();
      }
    }
  }

  private Optional<VerifiedArchive> fetch(
      Workspace workspace, BackgroundTask<Prepared> prepared, boolean reuse)
      throws TransferException, IOException {
    Path file = ArchiveCopy.fileIn(workspace);
    CachedVersion current =
        location.pin() == null ? entry.version(CacheEntry.Role.CURRENT).orElse(null) : null;
    CachedVersion known =
        reuse && current != null && entry.checkOut(current.sha256(), file) ? current : null;
    PartialDownload partial = workspace.takeOverPartial(entry);
    try (BackgroundTask<Optional<HashedFile>> cached =
            new BackgroundTask<>(
                "digest",
                () -> known == null ? Optional.empty() : Optional.of(HashedFile.read(file)));
        Download download = new Download(partial, prepared)) {
      if (!reuse) {
        download.restart(Validators.NONE);
      }
      Optional<Validators> changed = download(known, download, partial);
      if (changed.isPresent()) {
        Files.deleteIfExists(file);
        ArchiveCopy copy =
            copy(workspace, download.finish(file), prepared.await(), changed.get(), current);
        return admit(copy, prepared.await().check(), true, download.isInherited());
      }
      HashedFile content = cached.await().orElseThrow();
      if (!content.sha256().equals(requireNonNull(known).sha256())) {
        LOG.warn("The cached copy of {} is damaged; fetching it again.", location);
        return Optional.empty();
      }
      ArchiveCopy copy = copy(workspace, content, prepared.await(), known.validators(), known);
      // A new signature for "unchanged" bytes: dates tell no two versions of one second apart.
      boolean resigned =
          copy.signature() != null
              && !HashedFile.sha256Of(copy.signature()).equals(known.signatureSha256());
      return admit(copy, prepared.await().check(), false, resigned);
    }
  }

  private Optional<Validators> download(
      @Nullable CachedVersion known, Download download, PartialDownload partial)
      throws TransferException, IOException {
    long limit = admission.settings().maxArchiveSize();
    DownloadRequest request =
        DownloadRequest.of(url, limit)
            .inAHurry(hurried)
            .unlessCurrent(known == null ? Validators.NONE : known.validators());
    try {
      Optional<Validators> changed = admission.transport().download(request, download);
      partial.note(Validators.NONE);
      return changed;
    } catch (InterruptedIOException e) {
      throw e;
    } catch (RefusedException | IOException e) {
      // Not worth resuming, or filling the disk.
      partial.note(Validators.NONE);
      throw e;
    } catch (TransferException e) {
      if (e.kind() != Kind.TOO_LARGE) {
        throw e;
      }
      partial.note(Validators.NONE);
      throw Refusals.archiveTooLarge(location, limit);
    }
  }

  // A run that checks no signature must not cost the same bytes the one that they have.
  private ArchiveCopy copy(
      Workspace workspace,
      HashedFile content,
      Prepared prepared,
      Validators validators,
      @Nullable CachedVersion before)
      throws IOException {
    Optional<byte[]> signature = prepared.signature();
    if (!admission.gate().wantsSignature(location)
        && before != null
        && before.sha256().equals(content.sha256())
        && before.signatureSha256() != null) {
      signature = entry.signature(before.signatureSha256());
    }
    return new ArchiveCopy(workspace, content, signature.orElse(null), validators);
  }

  private Optional<VerifiedArchive> admit(
      ArchiveCopy copy, TrustPolicy.Check check, boolean downloaded, boolean bytesInDoubt)
      throws IOException {
    VerifiedArchive archive;
    try {
      archive = admission.admit(copy, check, true);
    } catch (RefusedException e) {
      if (bytesInDoubt
          && !(e.getCause() instanceof SignatureRejection rejection
              && rejection.reason() != SignatureRejection.Reason.CHANGED_BYTES)) {
        return Optional.empty();
      }
      throw e;
    }
    CacheEntry.Role role =
        location.pin() == null ? CacheEntry.Role.CURRENT : CacheEntry.Role.PINNED;
    if (admission.purpose() == Purpose.INSPECTION) {
      return Optional.of(archive);
    } else if (downloaded) {
      entry.add(role, copy.content(), copy.signature(), copy.validators());
    } else {
      entry.assign(role, copy.content(), copy.signature(), copy.validators());
    }
    return Optional.of(archive);
  }

  private Prepared prepare() throws IOException {
    Optional<byte[]> signature =
        admission.gate().wantsSignature(location) ? signature(".asc") : Optional.empty();
    if (signature.isEmpty() && admission.gate().wantsSignature(location)) {
      signature = signature(".sig");
    }
    return new Prepared(signature, admission.prepare(signature.orElse(null), KeyServer.Ask.ALWAYS));
  }

  private Optional<byte[]> signature(String suffix) throws IOException {
    URI signatureUrl = RemoteFetch.beside(url, suffix);
    try {
      return Optional.of(
          admission
              .transport()
              .read(DownloadRequest.of(signatureUrl, SignatureFile.MAX_BYTES).inAHurry(hurried)));
    } catch (TransferException e) {
      return switch (e.kind()) {
        case ABSENT -> Optional.empty();
        case TOO_LARGE -> throw Refusals.signatureTooLarge(location);
        default -> throw new FetchException(e.describe("the signature", signatureUrl), e);
      };
    }
  }
}
