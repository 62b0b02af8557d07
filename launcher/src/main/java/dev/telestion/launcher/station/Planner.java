package dev.telestion.launcher.station;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Configuration;
import dev.telestion.config.Layer;
import dev.telestion.launcher.log.Log;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolutionException;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.Workload;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the plans of one run, and remembers which versions did not start. Blocks. */
public final class Planner {
  private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

  private final Resolver resolver;
  private final Supplier<ResolveRequest> request;
  private final Map<ArchiveLocation, String> avoided = new HashMap<>();

  /** The supplier reads the config files anew each time. */
  public Planner(Resolver resolver, Supplier<ResolveRequest> request) {
    this.resolver = resolver;
    this.request = request;
  }

  /** The current versions, whatever became of them before. */
  public synchronized Plan latest() {
    avoided.clear();
    return announce(resolver.resolve(request.get()));
  }

  /** The current versions, or the last that started if those cannot. */
  synchronized Plan first() {
    try {
      return latest();
    } catch (ResolutionException problem) {
      Plan earlier = avoid(problem.suspects()).orElseThrow(() -> problem);
      LOG.error("{}", problem.getMessage());
      announceFallBack(earlier, problem.suspects());
      return announce(earlier);
    }
  }

  synchronized Optional<Plan> fallBack(Member failed) {
    Map<ArchiveLocation, String> suspects = new HashMap<>();
    failed.archives().forEach(archive -> suspects.put(archive.location(), archive.sha256()));
    Optional<Plan> earlier = avoid(suspects);
    earlier.ifPresent(plan -> announceFallBack(plan, suspects));
    return earlier.map(Planner::announce);
  }

  private Optional<Plan> avoid(Map<ArchiveLocation, String> suspects) {
    if (avoided.keySet().containsAll(suspects.keySet())) {
      return Optional.empty();
    }
    avoided.putAll(suspects);
    try {
      if (!resolver.keepsOtherThan(suspects)) {
        return Optional.empty();
      }
      return Optional.of(resolver.resolveAvoiding(request.get(), Map.copyOf(avoided)));
    } catch (UserFacingException e) {
      LOG.warn("The last version that started cannot run either: {}", e.getMessage());
      return Optional.empty();
    }
  }

  private static void announceFallBack(Plan earlier, Map<ArchiveLocation, String> suspects) {
    for (Archive archive : earlier.archives()) {
      String failed = suspects.get(archive.location());
      if (failed != null && !failed.equals(archive.sha256())) {
        LOG.error(
            "FALLING BACK: the new version of {} (sha256 {}) does not start. Running the last version that did (sha256 {}).",
            archive.location(),
            failed,
            archive.sha256());
      }
    }
  }

  static Plan hideSecrets(Plan plan) {
    Log.get().redactor().learn(secretsOf(plan));
    return plan;
  }

  private static Plan announce(Plan plan) {
    hideSecrets(plan).warnings().forEach(warning -> LOG.warn("{}", warning));
    return plan;
  }

  private static Set<String> secretsOf(Plan plan) {
    Set<String> secrets = new HashSet<>(plan.config().secrets().texts());
    for (Member member : plan.members()) {
      if (plan.isStack()) {
        secrets.addAll(member.config().secrets().texts());
      }
      if (member.workload() instanceof Workload.Exec exec) {
        Layer env = new Layer(Layer.Kind.DESCRIPTOR, "env", new HashMap<>(exec.env()));
        secrets.addAll(Configuration.merge(List.of(env)).secrets().texts());
      }
    }
    return secrets;
  }
}
