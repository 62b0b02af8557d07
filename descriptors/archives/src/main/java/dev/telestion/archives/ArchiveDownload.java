package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.CachedVersion;
import dev.telestion.archives.cache.PartialDownload;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.DownloadRequest;
import dev.telestion.archives.transport.Patience;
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
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks a host for an archive, verifies the answer and stores it in the cache. To save time, other
 * threads meanwhile fetch the signature with its key, and hash the cached copy.
 */
final class ArchiveDownload {
  private static final Logger LOG = LoggerFactory.getLogger(ArchiveDownload.class);

  /** For these, the signature is judged before the archive is asked for, and not beside it. */
  private static final Set<URI> LATELY_REFUSED = ConcurrentHashMap.newKeySet();

  private final ArchiveRequest request;
  private final ArchiveLocation location;
  private final URI url;
  private final Patience patience;
  private final CacheEntry entry;

  /**
   * The bytes that the host has.
   *
   * @param confirmed the stored version, if the host has said that it is current
   * @param isSettled whether the validators tell these bytes from any later ones
   */
  private record Fetched(
      HashedFile content,
      Validators validators,
      @Nullable CachedVersion confirmed,
      boolean isResumed,
      boolean isSettled) {
    /**
     * A host that compares dates takes two versions from one second for the same. A new signature
     * gives that away.
     */
    boolean mayBeStale(byte @Nullable [] signature) {
      return isResumed
          || (confirmed != null
              && signature != null
              && !HashedFile.sha256Of(signature).equals(confirmed.signatureSha256()));
    }
  }

  private record Signature(Optional<byte[]> file, TrustPolicy.ContentCheck check) {}

  ArchiveDownload(ArchiveRequest request, URI url, Patience patience) {
    this.request = request;
    this.location = request.location();
    this.url = url;
    this.patience = patience;
    this.entry = request.entry().orElseThrow();
  }

  /** The URL with a suffix on its path. The query stays behind it. */
  static URI beside(URI url, String suffix) {
    String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    String query = url.getRawQuery() == null ? "" : "?" + url.getRawQuery();
    return URI.create(url.getScheme() + "://" + url.getRawAuthority() + path + suffix + query);
  }

  /** Returns the archive that the host has now. */
  VerifiedArchive run() throws InterruptedIOException {
    try {
      Optional<VerifiedArchive> archive = attempt(/* mayReuseBytes= */ true);
      VerifiedArchive passed =
          archive.isPresent() ? archive.get() : attempt(/* mayReuseBytes= */ false).orElseThrow();
      LATELY_REFUSED.remove(url);
      return passed;
    } catch (RefusedException e) {
      LATELY_REFUSED.add(url);
      throw e;
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw request.cache().cannotStore(location, e);
    }
  }

  /** Empty if the cached bytes that it built on turn out to be damaged or stale. */
  private Optional<VerifiedArchive> attempt(boolean mayReuseBytes) throws IOException {
    return ArchiveRequest.within(
        Workspace.inCache(request.cache(), entry),
        workspace -> {
          try (BackgroundTask<Signature> signature =
              new BackgroundTask<>("signature", this::fetchSignature)) {
            if (LATELY_REFUSED.contains(url)) {
              var unused = signature.await();
            }
            Optional<Fetched> fetched = fetchArchive(workspace, signature, mayReuseBytes);
            return fetched.isEmpty()
                ? Optional.empty()
                : verifyAndStore(workspace, fetched.get(), signature);
          }
        });
  }

  private Signature fetchSignature() throws IOException {
    Optional<byte[]> file = Optional.empty();
    for (String suffix : request.wantsSignature() ? List.of(".asc", ".sig") : List.<String>of()) {
      file = file.isPresent() ? file : readSignature(beside(url, suffix));
    }
    return new Signature(file, request.prepareCheck(file.orElse(null), KeyServer.Ask.ALWAYS));
  }

  private Optional<byte[]> readSignature(URI signatureUrl) throws IOException {
    try {
      byte[] file =
          request
              .transport()
              .read(DownloadRequest.of(signatureUrl, SignatureFile.MAX_BYTES).with(patience));
      refuseWebPage(file, file.length);
      return Optional.of(file);
    } catch (TransferException e) {
      return switch (e.kind()) {
        case ABSENT -> Optional.empty();
        case TOO_LARGE -> throw Refusals.signatureTooLarge(location);
        default -> throw new FetchException(e.describe("the signature", signatureUrl), e);
      };
    }
  }

  /** With a cached copy at hand, a captive portal's page counts as no answer, not as a forgery. */
  private void refuseWebPage(byte[] start, int length) {
    if (patience == Patience.BRIEF) {
      String text =
          new String(start, 0, Math.min(length, 2048), UTF_8)
              .replace("\ufeff", "")
              .strip()
              .toLowerCase(Locale.ROOT);
      if (text.startsWith("<") && (request.purpose() != Purpose.FILE || text.contains("<html"))) {
        throw new FetchException(
            "Cannot fetch "
                + location
                + ": the answer is an HTML page, perhaps a network's sign-in page.\nSign in to the network, or check the URL.");
      }
    }
  }

  /** The new bytes, or the cached ones if the host says that they are current. */
  private Optional<Fetched> fetchArchive(
      Workspace workspace, BackgroundTask<Signature> signature, boolean mayReuseBytes)
      throws IOException {
    Path file = workspace.folder().resolve("cached.zip");
    CachedVersion cached =
        entry
            .refused()
            .or(entry::current)
            .filter(version -> mayReuseBytes && entry.holds(version.sha256()))
            .orElse(null);
    try (BackgroundTask<Optional<HashedFile>> cachedContent =
            new BackgroundTask<>(
                "digest",
                () ->
                    cached != null && entry.checkOut(cached.sha256(), file)
                        ? Optional.of(HashedFile.read(file))
                        : Optional.empty());
        ResumableSink sink = sinkIn(workspace, signature, mayReuseBytes)) {
      Optional<Validators> changed =
          transfer(sink, cached == null ? Validators.NONE : cached.validators());
      HashedFile content = cachedContent.await().orElse(null);
      if (changed.isPresent()) {
        Files.deleteIfExists(file);
        return Optional.of(
            new Fetched(
                sink.finish(),
                changed.get(),
                /* confirmed= */ null,
                sink.isResumed(),
                !sink.resumesWith().source().isEmpty()));
      } else if (content == null) {
        return Optional.empty();
      } else if (!content.sha256().equals(requireNonNull(cached).sha256())) {
        LOG.warn("The cached copy of {} is damaged; fetching it again.", location);
        return Optional.empty();
      }
      return Optional.of(
          new Fetched(
              content, cached.validators(), cached, /* isResumed= */ false, /* isSettled= */ true));
    }
  }

  /** It gives up as soon as the signature is refused. */
  private ResumableSink sinkIn(
      Workspace workspace, BackgroundTask<Signature> signature, boolean mayResume)
      throws IOException {
    PartialDownload partial = workspace.takeOverPartial(entry);
    return new ResumableSink(
        workspace,
        partial,
        mayResume ? partial.resumesWith() : Validators.NONE,
        request.purpose() != Purpose.INSPECTION,
        (position, bytes, length) -> {
          if (position == 0) {
            refuseWebPage(bytes, length);
          }
          signature.failFast();
        });
  }

  /** The validators of the new bytes, or nothing if the known ones are current. */
  private Optional<Validators> transfer(ResumableSink sink, Validators known) throws IOException {
    long limit = request.settings().maxArchiveSize();
    boolean worthResuming = false;
    try {
      return request
          .transport()
          .download(DownloadRequest.of(url, limit).with(patience).unlessCurrent(known), sink);
    } catch (InterruptedIOException | FetchException e) {
      worthResuming = true;
      throw e;
    } catch (TransferException e) {
      worthResuming = e.kind() != Kind.TOO_LARGE;
      throw worthResuming
          ? new HostFailure(e.describe("the archive", url), e)
          : Refusals.archiveTooLarge(location, limit);
    } finally {
      if (!worthResuming) {
        sink.keepNothingToResume();
      }
    }
  }

  // A run that checks no signature keeps the cached one, which the next run may need offline.
  private byte @Nullable [] signatureFor(
      HashedFile content, Signature fetched, @Nullable CachedVersion before) throws IOException {
    String kept =
        before != null && before.sha256().equals(content.sha256())
            ? before.signatureSha256()
            : null;
    return (request.wantsSignature() || kept == null ? fetched.file() : entry.signature(kept))
        .orElse(null);
  }

  private Optional<VerifiedArchive> verifyAndStore(
      Workspace workspace, Fetched fetched, BackgroundTask<Signature> signature)
      throws IOException {
    byte[] signed = null;
    VerifiedArchive archive;
    try {
      signed = signatureFor(fetched.content(), signature.await(), entry.current().orElse(null));
      archive =
          request.verifyPublished(
              new ArchiveCopy(workspace, fetched.content(), signed, fetched.validators()),
              signature.await().check());
    } catch (RefusedException e) {
      boolean aboutTheBytes =
          !(e.getCause() instanceof SignatureRejection rejection)
              || rejection.reason() == SignatureRejection.Reason.CHANGED_BYTES;
      if (aboutTheBytes && fetched.mayBeStale(signed)) {
        return Optional.empty();
      }
      keepRefused(workspace, fetched, signed);
      throw e;
    } catch (FetchException e) {
      keepRefused(workspace, fetched, signed);
      throw e;
    }
    if (request.purpose() != Purpose.INSPECTION && fetched.confirmed() == null) {
      entry.addDownload(
          ResumableSink.downloadIn(workspace), fetched.content(), signed, fetched.validators());
    } else if (request.purpose() != Purpose.INSPECTION) {
      entry.confirm(fetched.content(), signed, fetched.validators());
    }
    return Optional.of(archive);
  }

  private void keepRefused(Workspace workspace, Fetched fetched, byte @Nullable [] signed) {
    // Under a date from the very second of the download, the host may serve other bytes by now.
    boolean canBeConfirmed = fetched.validators().etag() != null || fetched.isSettled();
    try {
      if (request.purpose() != Purpose.INSPECTION
          && fetched.confirmed() == null
          && canBeConfirmed) {
        entry.keepRefused(
            ResumableSink.downloadIn(workspace), fetched.content(), signed, fetched.validators());
      }
    } catch (IOException e) {
      LOG.debug("Cannot keep the refused download of {}", location, e);
    }
  }

  /** The archive itself could not be had, as opposed to its signature or key. */
  static final class HostFailure extends FetchException {
    final Kind kind;

    HostFailure(String message, TransferException cause) {
      super(message, cause);
      this.kind = cause.kind();
    }
  }
}
