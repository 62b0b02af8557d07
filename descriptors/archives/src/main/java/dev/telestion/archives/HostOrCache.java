package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.ArchiveDownload.HostFailure;
import dev.telestion.archives.transport.Patience;
import dev.telestion.archives.transport.TransferException;
import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets one remote archive: from its host if that answers, and else from the cache. */
final class HostOrCache {
  private static final Logger LOG = LoggerFactory.getLogger(HostOrCache.class);

  private final ArchiveRequest request;
  private final ArchiveLocation location;
  private final URI url;
  private final CachedCopies cached;

  HostOrCache(ArchiveRequest request, URI url) {
    this.request = request;
    this.location = request.location();
    this.url = url;
    this.cached = new CachedCopies(request);
  }

  VerifiedArchive obtain() throws IOException {
    String pin = location.pin();
    boolean offline = request.settings().offline();
    Optional<VerifiedArchive> copy =
        pin != null
            ? cached.pinned(pin)
            : offline ? cached.best(KeyServer.Ask.NEVER) : Optional.empty();
    if (copy.isPresent()) {
      return copy.get();
    } else if (offline) {
      throw new FetchException(
          "Cannot fetch %s: the cache %s holds no intact copy, and --offline forbids a download.\nRun 'telestion fetch' while there is a network."
              .formatted(location, request.cache().root()));
    } else if (pin != null || request.purpose() == Purpose.INSPECTION || !cached.exist()) {
      return new ArchiveDownload(request, url, Patience.FULL).run();
    }
    try {
      return new ArchiveDownload(request, url, Patience.BRIEF).run();
    } catch (FetchException e) {
      if (e instanceof HostFailure host && (host.kind == Kind.ABSENT || host.kind == Kind.DENIED)) {
        throw e;
      }
      return fromCacheAfter(e);
    }
  }

  private VerifiedArchive fromCacheAfter(FetchException failure) throws IOException {
    RefusedException refusal = null;
    try {
      VerifiedArchive copy = cached.best(KeyServer.Ask.ALWAYS).orElse(null);
      // Only TLS vouches for an unsigned archive, so its cached copy does not outlast a TLS
      // failure.
      if (copy != null
          && copy.signer() == null
          && failure instanceof HostFailure host
          && host.kind == Kind.HANDSHAKE_FAILED) {
        copy.close();
      } else if (copy != null) {
        String problem = failure.toString().lines().findFirst().orElse("");
        LOG.warn("{} Using the cached copy of {}.", problem, location);
        return copy.despite(problem);
      }
    } catch (RefusedException e) {
      refusal = e;
    } catch (FetchException e) {
      LOG.debug("The cached copy cannot be checked: {}", e.getMessage());
    }
    if (!(failure.getCause() instanceof TransferException cause && cause.kind().isTemporary())) {
      throw failure;
    }
    // The cached copy is of no use, so the host is worth waiting for after all.
    try {
      return new ArchiveDownload(request, url, Patience.FULL).run();
    } catch (HostFailure e) {
      throw refusal == null
          ? e
          : new RefusedException(
              "%s\nThat is the cached copy. No other could be fetched: %s."
                  .formatted(refusal, requireNonNull(e.getCause()).getMessage()),
              e);
    }
  }
}
