package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import dev.telestion.config.Spelling;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Judges the configuration of one request. */
final class ConfigChecks {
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
    List<String> violations = config.convertedBy(schemas).violations(exempt);
    if (!violations.isEmpty()) {
      String heading =
          "The configuration does not fit the configSchema of " + schemas.get(0).origin();
      problems.add(
          new BadInputException(heading + ":\n  " + String.join("\n  ", violations)), chain);
    }
  }

  /** A service ignores the keys that it does not know, so a misspelt one would cost its effect. */
  void warnOfMisspeltKeys(DescriptorChain chain, Workload workload) {
    List<ConfigSchema> schemas = chain.ownSchemas();
    if (schemas.isEmpty() || !request.purpose().judgesConfig()) {
      return;
    }
    Set<String> known = new LinkedHashSet<>();
    schemas.forEach(schema -> known.addAll(schema.keys()));
    boolean bundled =
        (workload instanceof Workload.OwnProcess apart ? apart.verticle() : workload)
                instanceof Workload.InProcess verticle
            && verticle.isBundled();
    for (DescriptorChain.Step step : chain.steps()) {
      if (!chain.isOwn(step) || step.descriptor().schema() != null) {
        continue;
      }
      for (String key : step.config().values().keySet()) {
        if (!StationKeys.ALL.contains(key)
            && schemas.stream().noneMatch(schema -> schema.mentions(key))
            && (bundled || known.stream().anyMatch(name -> Spelling.withinOneTypo(key, name)))) {
          String hint = Spelling.suggestion(key, known);
          problems.warn(
              "%s: the service does not know the key \"%s\".%s"
                  .formatted(
                      step.descriptor().place(),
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
            && !key.equals(ConfigLayers.SERVICES)) {
          problems.warn(
              "The service has strictConfig and does not declare \"%s\", so it does not see it. --services.%s.%s would pass it."
                  .formatted(key, name, key));
        }
      }
    }
  }

  void warnOfUnknownMembers(Collection<String> names) {
    for (Layer layer : request.overrides()) {
      Map<String, @Nullable Object> sections =
          JsonValues.asObject(layer.values().get(ConfigLayers.SERVICES));
      if (sections == null) {
        continue;
      }
      sections.forEach(
          (key, section) -> {
            String subject = layer.origin() + ": services." + key;
            if (!names.contains(key)
                && names.stream().noneMatch(name -> name.startsWith(key + "."))) {
              problems.warn(
                  subject + " names no member of the stack." + Spelling.suggestion(key, names));
            } else if (!(section instanceof Map)) {
              problems.warn(
                  subject + " must be an object. Write --services." + key + ".KEY=VALUE.");
            }
          });
    }
  }
}
