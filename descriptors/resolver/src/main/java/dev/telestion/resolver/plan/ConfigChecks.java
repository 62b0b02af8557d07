package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Folders;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import dev.telestion.config.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the configuration of one request. */
final class ConfigChecks {
  private static final List<String> PATH_KEYS =
      List.of(StationKeys.DATA_DIR, "directory", "root", "file");

  private final ResolveRequest request;
  private final ProblemCollector problems;

  ConfigChecks(ResolveRequest request, ProblemCollector problems) {
    this.request = request;
    this.problems = problems;
  }

  /** A shell that reads a file with Windows line ends leaves the carriage return in each value. */
  void warnOfCarriageReturns(Configuration config) {
    for (Map.Entry<String, @Nullable Object> entry : config.values().entrySet()) {
      if (entry.getValue() instanceof String text
          && text.endsWith("\r")
          && config.history(List.of(entry.getKey())).get(0).layer().kind() == Layer.Kind.ENVIRONMENT
          && (StationKeys.ALL.contains(entry.getKey()) || !config.isIncidental(entry.getKey()))) {
        problems.warn(
            entry.getKey()
                + " ends in a carriage return, which counts as part of it. Save the file that sets it with LF line ends.");
      }
    }
  }

  /** Any other service may expand a tilde in its own settings by itself. */
  void warnOfTildes(Member member) {
    for (String key : PATH_KEYS) {
      if (member.config().values().get(key) != null
          && (key.equals(StationKeys.DATA_DIR)
              || (member.isBundled() && !member.config().isIncidental(key)))) {
        Folders.tildeWarning(key, String.valueOf(member.config().text(key)))
            .ifPresent(problems::warn);
      }
    }
  }

  void requireStationKeys(Configuration station) {
    List<String> missing =
        request.required().stream().filter(key -> station.text(key) == null).toList();
    if (!missing.isEmpty()) {
      String noNats =
          missing.contains(StationKeys.NATS_URL) ? " --no-nats runs without NATS_URL." : "";
      problems.add(
          new BadInputException(
              "Missing configuration: %s.\nSet each with --KEY VALUE, in the environment or in CONFIG_FILE, or pass --dev for development defaults.%s"
                  .formatted(String.join(", ", missing), noNats)),
          null);
    }
  }

  void validate(Configuration config, DescriptorChain chain) {
    List<ConfigSchema> schemas = chain.ownSchemas();
    if (!request.purpose().judgesConfig() || schemas.isEmpty()) {
      return;
    }
    Set<String> exempt = new HashSet<>(StationKeys.ALL);
    exempt.add(ConfigLayers.SERVICES);
    StationKeys.ALSO_OPTIONS.stream()
        .filter(key -> schemas.stream().noneMatch(schema -> schema.mentions(key)))
        .forEach(exempt::add);
    List<String> violations = config.convertedBy(schemas).violations(exempt);
    if (!violations.isEmpty()) {
      String heading =
          "The configuration does not fit the configSchema of " + schemas.get(0).origin();
      problems.add(
          new BadInputException(heading + ":\n  " + String.join("\n  ", violations)), chain);
    }
  }

  /** A service ignores the keys that it does not know, so a misspelt one would cost its effect. */
  void warnOfMisspeltKeys(ServiceNode node, List<Layer> sections, boolean bundled) {
    List<ConfigSchema> schemas = node.chain.ownSchemas();
    if (schemas.isEmpty() || !request.purpose().judgesConfig()) {
      return;
    }
    Set<String> known = new LinkedHashSet<>();
    schemas.forEach(schema -> known.addAll(schema.keys()));

    List<Layer> layers = new ArrayList<>();
    for (DescriptorChain.Step step : node.chain.steps()) {
      if (node.chain.isOwn(step) && step.descriptor().schema() == null) {
        layers.add(step.config());
      }
    }
    layers.addAll(sections);
    for (Layer layer : layers) {
      for (String key : layer.values().keySet()) {
        if (!StationKeys.ALL.contains(key)
            && !node.expandedKeys.contains(key)
            && schemas.stream().noneMatch(schema -> schema.mentions(key))
            && (bundled || known.stream().anyMatch(name -> Spelling.withinOneTypo(key, name)))) {
          String hint = Spelling.suggestion(key, known);
          problems.warn(
              "%s: %s does not know the key \"%s\".%s"
                  .formatted(
                      layer.origin(),
                      sections.contains(layer) && !node.chain.path().isEmpty()
                          ? MemberNames.ownName(node)
                          : "the service",
                      key,
                      hint.isEmpty() ? " Its keys are: " + Spelling.list(known) + "." : hint));
        }
      }
    }
  }

  /** A key typed for a single strict service would otherwise vanish without a word. */
  void warnOfHiddenKeys(Configuration config, String name) {
    for (Layer layer : request.overrides()) {
      for (String key :
          layer.kind() == Layer.Kind.COMMAND_LINE ? layer.values().keySet() : Set.<String>of()) {
        if (!config.values().containsKey(key)
            && !StationKeys.ALL.contains(key)
            && !StationKeys.ALSO_OPTIONS.contains(key)
            && !key.equals(ConfigLayers.SERVICES)) {
          problems.warn(
              "The service has strictConfig and does not declare \"%s\", so it does not see it. --services.%s.%s would pass it."
                  .formatted(key, name, key));
        }
      }
    }
  }

  /** A template with a default would take a mistyped key for an absent one. */
  void noteNearMisses(ServiceNode root, Configuration station) {
    Set<String> used = new HashSet<>();
    for (ServiceNode node : root.all()) {
      used.addAll(node.expandedKeys);
    }
    for (String wanted : used) {
      for (Layer layer :
          station.values().containsKey(wanted) ? List.<Layer>of() : request.overrides()) {
        for (String key :
            layer.kind() == Layer.Kind.ENVIRONMENT ? Set.<String>of() : layer.values().keySet()) {
          if (!used.contains(key) && Spelling.withinOneTypo(key, wanted)) {
            problems.note(
                "%s: the key \"%s\" is set, but the descriptor asks for ${%s}."
                    .formatted(layer.origin(), key, wanted));
          }
        }
      }
    }
  }

  /** One file may serve several stacks, so a section for a stranger is not certainly a mistake. */
  void noteUnknownMembers(ServiceNode root, Collection<String> flatNames) {
    Set<String> names = new LinkedHashSet<>(flatNames);
    for (ServiceNode stack : root.all()) {
      for (ServiceNode member : stack.disabled) {
        names.addAll(MemberNames.candidates(member));
      }
    }
    for (Layer layer : request.overrides()) {
      checkSections(layer, "", root, names);
    }
    for (ServiceNode stack : root.all()) {
      for (DescriptorChain.Step step : stack.chain.steps()) {
        if (stack.isStack() && stack.chain.isOwn(step)) {
          checkSections(step.config(), "", stack, names);
        }
      }
    }
  }

  private void checkSections(Layer layer, String prefix, ServiceNode stack, Set<String> flatNames) {
    Map<String, @Nullable Object> sections =
        JsonValues.asObject(layer.values().get(ConfigLayers.SERVICES));
    if (sections == null) {
      return;
    }
    Set<String> names = new LinkedHashSet<>(flatNames);
    Stream.concat(stack.members.stream(), stack.disabled.stream())
        .forEach(member -> names.add(MemberNames.ownName(member)));
    sections.forEach(
        (key, section) -> {
          String path = prefix + "services." + key;
          if (!names.contains(key)
              && names.stream().noneMatch(name -> name.startsWith(key + "."))) {
            problems.note(
                layer.origin()
                    + ": "
                    + path
                    + " names no member of the stack."
                    + Spelling.suggestion(key, names));
          } else if (!(section instanceof Map)) {
            problems.warn(
                layer.origin()
                    + ": "
                    + path
                    + " must be an object. Write --"
                    + path
                    + ".KEY=VALUE.");
          }
        });
    for (ServiceNode member : stack.members) {
      String name = MemberNames.ownName(member);
      layer
          .section(List.of(ConfigLayers.SERVICES, name))
          .filter(section -> member.isStack())
          .ifPresent(
              section ->
                  checkSections(section, prefix + "services." + name + ".", member, Set.of()));
    }
  }
}
