package dev.telestion.archives;

import dev.telestion.archives.cache.CacheEntry;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.releases.ReleaseChoice.Rule;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Chooses between the version that a location holds and those that the cache has kept. */
final class ReleaseSelector {
  private final ArchiveRequest request;
  private final ArchiveLocation location;
  private final ReleaseHistory history;

  ReleaseSelector(ArchiveRequest request) {
    this.request = request;
    this.location = request.location();
    this.history =
        location.pin() != null || request.purpose() == Purpose.INSPECTION
            ? ReleaseHistory.EMPTY
            : request.entry().map(CacheEntry::history).orElse(ReleaseHistory.EMPTY);
  }

  VerifiedArchive select(ReleaseChoice choice) throws IOException {
    if (!choice.avoided().isEmpty()) {
      return firstThatPasses(history.fallbacksOtherThan(choice.avoided()))
          .orElseThrow(
              () ->
                  new FetchException(
                      "The cache holds no earlier version of " + location + " that can run."))
          .asFallback(choice.reason());
    }
    return choice.rule() == Rule.LAST_GOOD ? lastGood() : publishedOrEarlier(choice.rule());
  }

  private VerifiedArchive lastGood() throws IOException {
    Optional<VerifiedArchive> good = kept(release -> !release.isPassedOver());
    if (good.isPresent()) {
      Optional<Release> newer =
          request
              .entry()
              .flatMap(CacheEntry::current)
              .flatMap(current -> history.find(current.sha256()));
      return good.get()
          .asFallback(
              newer
                  .filter(
                      release ->
                          release.hasFailed() && !release.sha256().equals(good.get().sha256()))
                  .map(Release::objection)
                  .orElse(null));
    }
    VerifiedArchive untried = published();
    if (history.find(untried.sha256()).filter(Release::hasFailed).isPresent()) {
      untried.close();
      throw new FetchException(
          "The cache holds only a version of " + location + " that has failed.");
    }
    return untried;
  }

  private VerifiedArchive publishedOrEarlier(Rule rule) throws IOException {
    VerifiedArchive published =
        rule == Rule.PUBLISHED || rule == Rule.UNLESS_PASSED_OVER ? publishedOrHint() : published();
    Release record = history.find(published.sha256()).orElse(null);
    if (record == null
        || rule == Rule.PUBLISHED
        || !(rule == Rule.UNLESS_PASSED_OVER ? record.isPassedOver() : record.hasFailed())) {
      return published;
    }
    Optional<VerifiedArchive> earlier =
        kept(
            other ->
                !other.equals(record)
                    && (record.state() != Release.State.INTERRUPTED
                        || other.deaths() <= record.deaths()));
    if (earlier.isEmpty()) {
      return published;
    }
    published.close();
    return earlier
        .get()
        .asFallback(record.objection())
        .despite(published.selection().hostProblem());
  }

  /** Tells an operator who is waiting for the station how to get it up all the same. */
  private VerifiedArchive publishedOrHint() throws IOException {
    try {
      return published();
    } catch (FetchException | RefusedException e) {
      if (!hasGoodCopy()) {
        throw e;
      }
      String message =
          e
              + "\nThe cache has a good earlier copy, which "
              + (location instanceof ArchiveLocation.Remote
                  ? "--offline or --unattended"
                  : "--unattended")
              + " runs.";
      throw e instanceof RefusedException
          ? new RefusedException(message, e.getCause())
          : new FetchException(message, e.getCause());
    }
  }

  private boolean hasGoodCopy() throws IOException {
    if (request.purpose() == Purpose.INSPECTION || request.settings().offline()) {
      return false;
    }
    try {
      new ReleaseSelector(request.withoutRequests()).lastGood().close();
      return true;
    } catch (FetchException | RefusedException e) {
      return false;
    }
  }

  private Optional<VerifiedArchive> kept(Predicate<Release> wanted) throws IOException {
    return firstThatPasses(history.fallbacks().stream().filter(wanted).toList());
  }

  private Optional<VerifiedArchive> firstThatPasses(List<Release> candidates) throws IOException {
    return candidates.isEmpty()
        ? Optional.empty()
        : new CachedCopies(request).firstThatPasses(candidates);
  }

  private VerifiedArchive published() throws IOException {
    return location instanceof ArchiveLocation.Remote remote
        ? new HostOrCache(request, remote.url()).obtain()
        : copyOf(((ArchiveLocation.OnDisk) location).file());
  }

  private VerifiedArchive copyOf(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new FetchException(
          "Cannot read %s: %s.\nCheck the path."
              .formatted(
                  location, Files.exists(file) ? "it is not a file" : "there is no such file"));
    }
    List<Path> signatures =
        request.wantsSignature()
            ? List.of(Path.of(file + ".asc"), Path.of(file + ".sig"))
            : List.of();
    return ArchiveRequest.within(
            Workspace.anywhere(request.cache(), request.entry().orElse(null), Files.size(file)),
            workspace -> {
              ArchiveCopy copy =
                  ArchiveCopy.of(
                      location, file, signatures, workspace, request.settings().maxArchiveSize());
              return Optional.of(
                  request.verifyPublished(
                      copy, request.prepareCheck(copy.signature(), KeyServer.Ask.ALWAYS)));
            })
        .orElseThrow();
  }
}
