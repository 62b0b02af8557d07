package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.releases.ReleaseChoice.Rule;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.loading.SharedArchive;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Applies a {@link VersionPolicy} to one archive. Blocks. */
final class VersionChooser {
  /**
   * One archive that is wanted.
   *
   * @param key the same for all its versions
   * @param name safe to show
   */
  record Wanted(
      String key, String name, boolean optional, Function<ReleaseChoice, Archive> obtain) {}

  /** By {@link Archive#version}: why no newer one could be had. */
  final Map<String, String> hostProblems = new ConcurrentHashMap<>();

  private final VersionPolicy policy;
  private final Supplier<ArchiveSource> source;

  VersionChooser(VersionPolicy policy, Supplier<ArchiveSource> source) {
    this.policy = policy;
    this.source = source;
  }

  SharedArchive choose(Wanted wanted) {
    SharedArchive chosen = preferred(wanted);
    if (!policy.avoided().contains(chosen.get().sha256())) {
      return chosen;
    }
    try {
      Archive earlier =
          wanted.obtain().apply(ReleaseChoice.otherThan(policy.avoided(), policy.reason()));
      chosen.release();
      return new SharedArchive(wanted.key(), earlier);
    } catch (FetchException | RefusedException nothingEarlier) {
      return chosen;
    }
  }

  private SharedArchive preferred(Wanted wanted) {
    SharedArchive kept = find(policy.kept(), wanted);
    if (kept != null) {
      kept.retain();
      return kept;
    }
    SharedArchive running = find(policy.lastResort(), wanted);
    Archive fresh;
    try {
      fresh = byRules(wanted);
    } catch (FetchException | RefusedException failure) {
      if (running == null) {
        throw failure;
      }
      hostProblems.put(running.get().version(), failure.toString().lines().findFirst().orElse(""));
      return stillTrusted(running);
    }
    // The operator may be giving a failed version another try, which no automatic update ends.
    if (running != null
        && fresh.selection().fallbackReason() != null
        && !fresh.version().equals(running.get().version())) {
      fresh.close();
      return stillTrusted(running);
    }
    String problem = fresh.selection().hostProblem();
    if (problem != null) {
      hostProblems.put(fresh.version(), problem);
    }
    return new SharedArchive(wanted.key(), fresh);
  }

  private Archive byRules(Wanted wanted) {
    boolean mayAsk =
        !wanted.optional()
            || policy.optionalMembers() != VersionPolicy.OptionalMembers.WAIT_FOR_A_DOWNLOAD;
    UserFacingException failure = new FetchException(wanted.name() + " is not in the cache yet.");
    boolean hostHasSpoken = false;
    for (Rule rule : policy.rules()) {
      try {
        if (mayAsk || !rule.makesRequests()) {
          return wanted.obtain().apply(ReleaseChoice.by(rule));
        }
      } catch (FetchException | RefusedException e) {
        if (rule.makesRequests() || (!hostHasSpoken && e instanceof RefusedException)) {
          failure = e;
        }
        hostHasSpoken |= rule.makesRequests();
      }
    }
    throw failure;
  }

  private SharedArchive stillTrusted(SharedArchive running) {
    try {
      if (policy.rules().stream().anyMatch(Rule::makesRequests)) {
        source.get().recheckWithKeyServer(running.get());
      } else {
        source.get().recheck(running.get());
      }
    } catch (RefusedException e) {
      throw new RunningVersionRefused(e);
    } catch (FetchException e) {
      LoggerFactory.getLogger(VersionChooser.class)
          .debug("The running version cannot be checked: {}", e.getMessage());
    }
    running.retain();
    return running;
  }

  private static @Nullable SharedArchive find(List<SharedArchive> archives, Wanted wanted) {
    return archives.stream()
        .filter(archive -> archive.request().equals(wanted.key()))
        .findFirst()
        .orElse(null);
  }
}
