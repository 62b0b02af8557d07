package dev.telestion.archives;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.transport.TransferException;
import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets one remote archive: from its host if that can be had, and else from the cache. */
final class RemoteFetch {
  private static final Logger LOG = LoggerFactory.getLogger(RemoteFetch.class);

  private final Admission admission;
  private final ArchiveLocation location;
  private final URI url;
  private final KeptCopies kept;

  RemoteFetch(Admission admission, URI url) {
    this.admission = admission;
    this.location = admission.location();
    this.url = url;
    this.kept = new KeptCopies(admission, url);
  }

  /** The URL with a suffix on its path. The query stays behind it. */
  static URI beside(URI url, String suffix) {
    String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    return URI.create(
        url.getScheme()
            + "://"
            + url.getRawAuthority()
            + path
            + suffix
            + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()));
  }

  VerifiedArchive obtain() throws IOException {
    String pin = location.pin();
    boolean offline = admission.settings().offline();
    Optional<VerifiedArchive> cached =
        pin != null
            ? kept.pinned(pin)
            : offline ? kept.best(KeyServer.Ask.NEVER) : Optional.empty();
    if (cached.isPresent()) {
      return cached.get();
    }
    if (offline) {
      throw new FetchException(
          "Cannot fetch "
              + location
              + ": the cache "
              + admission.cache().root()
              + " holds no intact copy, and --offline forbids a download.\nRun 'telestion fetch' while there is a network.");
    }
    boolean hasSpare = pin == null && admission.purpose() != Purpose.INSPECTION && kept.exist();
    try {
      return refresh(hasSpare);
    } catch (TransferException e) {
      FetchException failure = new FetchException(e.describe("the archive", url), e);
      if (!hasSpare) {
        throw failure;
      }
      if (e.kind() == Kind.ABSENT || e.kind() == Kind.DENIED) {
        throw new FetchException(
            failure.getMessage() + "\nThe cache has an earlier copy, which --offline runs.", e);
      }
      return fallBack(failure, e.kind());
    } catch (FetchException e) {
      if (!hasSpare) {
        throw e;
      }
      return fallBack(e, null);
    }
  }

  /** The kind is that of the archive's own failure, and null if something else failed. */
  private VerifiedArchive fallBack(FetchException failure, @Nullable Kind kind) throws IOException {
    RefusedException refusal = null;
    try {
      Optional<VerifiedArchive> cached = kept.best(KeyServer.Ask.IF_MISSING);
      // TLS is all that vouches for an unsigned archive, so for that a failure of TLS stands.
      if (cached.isPresent() && kind == Kind.BARRED && cached.get().signer() == null) {
        cached.get().close();
      } else if (cached.isPresent()) {
        LOG.warn(
            "{} Using the cached copy of {}.",
            requireNonNull(failure.getMessage()).lines().findFirst().orElse(""),
            location);
        return cached.get();
      }
    } catch (RefusedException e) {
      refusal = e;
    } catch (FetchException e) {
      LOG.debug("The cached copy cannot be checked: {}", e.getMessage());
    }
    // The hurry was for nothing, so the host gets its full time.
    if (!(failure.getCause() instanceof TransferException cause && cause.kind().mayPass())) {
      throw failure;
    }
    try {
      return refresh(false);
    } catch (TransferException e) {
      if (refusal != null) {
        throw new RefusedException(
            refusal.getMessage()
                + "\nThat is the cached copy. No other could be fetched: "
                + e.getMessage()
                + ".",
            e);
      }
      throw new FetchException(e.describe("the archive", url), e);
    }
  }

  private VerifiedArchive refresh(boolean hurried) throws TransferException, IOException {
    try {
      Optional<VerifiedArchive> archive = new Refresh(admission, url, hurried).run(true);
      return archive.isPresent()
          ? archive.get()
          : new Refresh(admission, url, hurried).run(false).orElseThrow();
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw new FetchException(
          "Cannot store "
              + location
              + " in the cache "
              + admission.cache().root()
              + ": "
              + Failures.reason(e)
              + ".\nMake room or make it writable, or choose another with --cache-dir.",
          e);
    }
  }
}
