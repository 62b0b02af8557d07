package dev.telestion.launcher.station;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveSource;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseChoice.Rule;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Configuration;
import dev.telestion.config.Layer;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.UpdateSettings;
import dev.telestion.resolver.plan.EarlierVersions;
import dev.telestion.resolver.plan.Fallback;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolutionException;
import dev.telestion.resolver.plan.VersionPolicy;
import dev.telestion.resolver.plan.VersionPolicy.OptionalMembers;
import dev.telestion.resolver.plan.Workload;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the plans of one run, each under the version policy that its occasion calls for. Blocks.
 */
final class Planner {
  private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

  private final Function<VersionPolicy, Plan> resolver;
  private final Supplier<ArchiveSource> archives;
  private final ReleaseLedger ledger;
  private final UpdateSettings settings;
  private final EarlierVersions versions;

  /** The function reads the config files anew each time. */
  Planner(
      Function<VersionPolicy, Plan> resolver,
      Supplier<ArchiveSource> archives,
      ReleaseLedger ledger,
      UpdateSettings settings) {
    this.archives = archives;
    this.resolver = resolver.andThen(Planner::hideSecrets);
    this.ledger = ledger;
    this.settings = settings;
    this.versions = new EarlierVersions(this.resolver, ledger);
  }

  Plan first() {
    if (!settings.unattended()) {
      Plan plan =
          versions.resolveOrGoBack(
              VersionPolicy.of(
                  OptionalMembers.WAIT_IF_NOT_FETCHED,
                  settings.retry() ? Rule.PUBLISHED : Rule.UNLESS_PASSED_OVER));
      return announce(settings.retry() ? retried(plan) : plan);
    }
    VersionPolicy hostFirst =
        VersionPolicy.of(
            OptionalMembers.WAIT_IF_NOT_FETCHED_OR_REFUSED,
            settings.retry() ? Rule.PUBLISHED : Rule.UNLESS_FAILED,
            Rule.LAST_GOOD,
            Rule.DOWNLOADED);
    try {
      return announce(
          settings.retry()
              ? retried(versions.resolveOrGoBack(hostFirst))
              : versions.resolveOrGoBack(VersionPolicy.CACHE_FIRST));
    } catch (ResolutionException problem) {
      if (problem.suspects().isEmpty() || settings.retry()) {
        throw problem;
      }
      // The cached version does not fit today's descriptors or configuration, but a newer one may.
      return announce(versions.resolveOrGoBack(hostFirst));
    }
  }

  /** Asks the key server, and no host, whether all versions in force are still trusted. */
  boolean isStillTrusted(Plan inForce) {
    ArchiveSource source = archives.get();
    boolean trusted = true;
    for (Archive archive : inForce.archives()) {
      try {
        source.recheckWithKeyServer(archive);
      } catch (RefusedException revoked) {
        trusted = false;
      } catch (FetchException e) {
        LOG.debug("The running version cannot be checked: {}", e.getMessage());
      }
    }
    return trusted;
  }

  /** What the operator's reload would run. */
  Plan forReload(StationActions.Replan kind) {
    return resolver.apply(
        VersionPolicy.of(
            settings.unattended()
                ? OptionalMembers.WAIT_IF_NOT_FETCHED_OR_REFUSED
                : OptionalMembers.WAIT_IF_NOT_FETCHED,
            kind == StationActions.Replan.RETRY ? Rule.PUBLISHED : Rule.UNLESS_PASSED_OVER));
  }

  Plan next(StationActions.Replan kind, Plan inForce) {
    return switch (kind) {
      case RELOAD -> announce(forReload(kind));
      case RETRY -> announce(retried(forReload(kind)));
      case ASK_HOSTS -> automatic(Rule.UNLESS_FAILED, inForce);
      case USE_DOWNLOADS -> announce(automatic(Rule.DOWNLOADED, inForce));
    };
  }

  private Plan automatic(Rule rule, Plan inForce) {
    VersionPolicy policy = VersionPolicy.of(OptionalMembers.WAIT_IF_NOT_FETCHED_OR_REFUSED, rule);
    return versions.resolveOrGoBack(
        settings.followsPublishers() ? policy.orElseKeeping(inForce) : policy.keeping(inForce));
  }

  Optional<Fallback> earlier(
      Plan inForce, List<Archive> suspects, Set<String> avoided, String what) {
    return versions.find(
        suspects, VersionPolicy.CACHE_FIRST.keeping(inForce).avoiding(avoided, ""), what);
  }

  /** Takes a version that has only started if the cache has no proven one. */
  Plan rolledBack(Plan inForce, Archive archive) {
    Set<String> unproven =
        archive.history().releases().stream()
            .filter(release -> !release.isProven())
            .map(Release::sha256)
            .collect(Collectors.toSet());
    String what = "was rolled back. 'telestion reload --retry' gives it another try.";
    VersionPolicy policy = VersionPolicy.CACHE_FIRST.keeping(inForce);
    return versions
        .findPrevious(archive, policy.avoiding(unproven, ""), what)
        .or(() -> versions.findPrevious(archive, policy, what))
        .map(Fallback::plan)
        .orElseThrow(
            () ->
                new ServiceFailure(
                    "The cache holds no earlier version of "
                        + archive.location()
                        + " that can run."));
  }

  private Plan retried(Plan plan) {
    ledger.record(ReleaseEvent.RETRIED, plan.archives()).join();
    return plan;
  }

  static Plan hideSecrets(Plan plan) {
    Log.get().redactor().learn(secretsOf(plan));
    Log.get()
        .redactor()
        .knowAsPublic(
            plan.members().stream()
                .flatMap(member -> Stream.of(member.name(), member.identifier()))
                .toList());
    return plan;
  }

  static Plan announce(Plan plan) {
    plan.warnings().forEach(warning -> LOG.warn("{}", warning));
    for (Archive archive : plan.archives()) {
      if (archive.selection().fallbackReason() != null) {
        LOG.warn(
            "Using the earlier version {} of {}. {}",
            archive.describeVersion(),
            archive.location(),
            archive.selection().fallbackReason());
      }
    }
    return plan;
  }

  private static Set<String> secretsOf(Plan plan) {
    Set<Object> searched = Collections.newSetFromMap(new IdentityHashMap<>());
    Set<String> secrets = new HashSet<>(plan.config().secrets().texts(searched));
    for (Member member : plan.members()) {
      if (plan.isStack()) {
        secrets.addAll(member.config().secrets().texts(searched));
      }
      if (member.workload() instanceof Workload.Exec exec) {
        Layer env = new Layer(Layer.Kind.DESCRIPTOR, "env", new HashMap<>(exec.env()));
        secrets.addAll(Configuration.merge(List.of(env)).secrets().texts());
      }
    }
    return secrets;
  }
}
