package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the tree of services into the flat list of members. */
final class MemberAssembler {
  private final ResolveRequest request;
  private final VerticleWorkloads verticles;
  private final ProgramWorkloads programs;
  private final ProblemCollector problems;
  private final ConfigChecks checks;
  private final List<Member> members = new ArrayList<>();
  private final Set<ConfigSchema> schemas = new HashSet<>();
  private final Set<String> manual = new HashSet<>();
  private Map<ServiceNode, String> names = Map.of();
  private Map<ServiceNode, String> stackNames = Map.of();

  MemberAssembler(
      ResolveRequest request,
      VerticleWorkloads verticles,
      ProgramWorkloads programs,
      ProblemCollector problems) {
    this.request = request;
    this.verticles = verticles;
    this.programs = programs;
    this.problems = problems;
    this.checks = new ConfigChecks(request, problems);
  }

  /** The name of a single service is the station's. */
  List<Member> members(ServiceNode root, Configuration station, String stationName) {
    // If the descriptor is missing, it may be what would have set these keys.
    if (root.leaf != null || root.isStack()) {
      checks.requireStationKeys(station);
    }
    names = root.leaf != null ? Map.of(root, stationName) : MemberNames.of(root, problems);
    if (root.isStack()) {
      stackNames = MemberNames.ofStacks(root);
      checks.noteUnknownMembers(root, names.values());
      if (names.isEmpty() && problems.isEmpty() && request.purpose().judgesConfig()) {
        problems.add(
            new BadInputException(
                "No member of " + root.identifier + " is enabled, so there is nothing to run."),
            null);
      }
    }
    for (ServiceNode node : root.all()) {
      schemas.addAll(node.chain.schemas());
    }
    add(root, Set.of(), List.of());
    checks.noteNearMisses(root, station);
    return List.copyOf(members);
  }

  private void add(ServiceNode node, Set<String> afterOfStack, List<String> stacks) {
    Set<String> after = new LinkedHashSet<>(afterOfStack);
    for (ServiceNode dependency : node.after) {
      dependency.services().forEach(service -> after.add(nameOf(service)));
    }
    ServiceNode.Leaf leaf = node.leaf;
    if (leaf == null) {
      if (!node.members.isEmpty() && !node.chain.ownSchemas().isEmpty()) {
        try {
          checks.validate(
              ConfigLayers.common(request, node).configuration((key, reportedForEachMember) -> {}),
              node.chain);
        } catch (UserFacingException e) {
          problems.add(e, node.chain);
        }
      }
      List<String> around = new ArrayList<>(stacks);
      if (stackNames.containsKey(node)) {
        around.add(stackNames.get(node));
      }
      node.members.forEach(member -> add(member, after, List.copyOf(around)));
      return;
    }
    ConfigLayers layers =
        ConfigLayers.forService(request, node, List.of(nameOf(node))).knowingSecretsOf(schemas);
    Configuration config = configOf(node, layers);
    Workload workload = workloadOf(node, leaf, layers);
    if (workload != null && config != null) {
      Supervision supervision = node.chain.supervision(request.supervision());
      Member member =
          new Member(
              nameOf(node),
              node.identifier,
              workload,
              config,
              List.copyOf(after),
              node.optional,
              Collections.disjoint(after, manual) ? supervision : supervision.asManual(),
              List.copyOf(node.chain.archives()),
              node.chain.version(),
              stacks);
      if (member.isManual()) {
        manual.add(member.name());
      }
      checks.warnOfMisspeltKeys(node, layers.ownSections(), member.isBundled());
      checks.warnOfTildes(member);
      members.add(member);
    }
  }

  private @Nullable Workload workloadOf(
      ServiceNode node, ServiceNode.Leaf leaf, ConfigLayers layers) {
    try {
      if (node.unavailable != null) {
        return new Workload.Unavailable(node.unavailable);
      } else if (leaf.main() instanceof Identifier.Exec exec) {
        return programOf(node, exec, leaf.scope(), layers);
      }
      if (!node.chain.exec().isUnset()) {
        problems.warn(
            "%s: \"args\", \"env\", \"workingDir\", \"ready\", \"health\", \"stopSignal\", \"stdin\" and \"stdout\" go with an exec: main only, not with %s."
                .formatted(nameOf(node), leaf.main()));
      }
      return verticles.workload(node, leaf, request.options());
    } catch (UserFacingException e) {
      problems.add(e, node.chain);
      return null;
    }
  }

  private Workload programOf(
      ServiceNode node, Identifier.Exec exec, LookupScope scope, ConfigLayers layers) {
    DescriptorChain chain;
    try {
      chain = node.chain.hasTemplates() ? node.chain.expanded(layers.expansion()) : node.chain;
    } catch (BadInputException e) {
      problems.addIfConfigIsJudged(e, node.chain);
      return new Workload.Unavailable(e);
    }
    if (asksForInstances(chain)) {
      problems.warn(
          nameOf(node)
              + ": \"instances\" has no effect on a program, which runs once. Make each copy a member of its own.");
    }
    return programs.workload(exec.program(), scope, chain, problems::warn);
  }

  /** A number that is given to a whole stack is meant for its verticles. */
  private boolean asksForInstances(DescriptorChain chain) {
    ServiceOptions options = chain.path().isEmpty() ? request.options() : ServiceOptions.NONE;
    for (DescriptorChain.Step step : chain.steps()) {
      options = chain.isOwn(step) ? step.descriptor().options().over(options) : options;
    }
    return options.values().get("instances") instanceof Long count && count > 1;
  }

  private @Nullable Configuration configOf(ServiceNode node, ConfigLayers layers) {
    try {
      Set<String> incomplete = new HashSet<>();
      Configuration config =
          layers.configuration(
              (key, problem) -> {
                incomplete.add(key);
                problems.addIfConfigIsJudged(problem, node.chain);
              });
      if (incomplete.isEmpty()) {
        checks.validate(config, node.chain);
      }
      checks.warnOfCarriageReturns(config);
      if (node.chain.isStrict() && node.chain.path().isEmpty()) {
        checks.warnOfHiddenKeys(config, nameOf(node));
      }
      return config;
    } catch (UserFacingException e) {
      problems.add(e, node.chain);
      return null;
    }
  }

  private String nameOf(ServiceNode service) {
    return Objects.requireNonNull(names.get(service));
  }
}
