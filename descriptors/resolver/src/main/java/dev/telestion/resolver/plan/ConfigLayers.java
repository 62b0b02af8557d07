package dev.telestion.resolver.plan;

import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.Expansion;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts the layers of one service's configuration in order. */
final class ConfigLayers {
  static final String SERVICES = "services";

  private final ResolveRequest request;
  private final DescriptorChain chain;
  private final List<String> names;
  private final List<Layer> layers = new ArrayList<>();
  private final List<Layer> ownSections = new ArrayList<>();
  private final Set<String> declared = new HashSet<>();
  private final Set<String> expandedKeys;
  private final List<ConfigSchema> secretSchemas;
  private @Nullable Expansion expansion;

  private ConfigLayers(ResolveRequest request, ServiceNode node, List<String> names) {
    this.request = request;
    this.chain = node.chain;
    this.names = names;
    this.secretSchemas = chain.schemas();
    this.expandedKeys = node.expandedKeys;
    addAll();
  }

  /** What holds for a stack, or for a single service before it has a name. */
  static ConfigLayers common(ResolveRequest request, ServiceNode node) {
    return new ConfigLayers(request, node, List.of());
  }

  /**
   * What the service sees. It gets the sections for each of the names, and is called by the first.
   */
  static ConfigLayers forService(ResolveRequest request, ServiceNode node, List<String> names) {
    ConfigLayers layering = new ConfigLayers(request, node, names);
    if (!node.chain.path().isEmpty()) {
      layering.layers.add(
          Layer.of(
              Layer.Kind.DESCRIPTOR,
              "its name in the stack",
              List.of(StationKeys.SERVICE_NAME),
              names.get(0)));
    }
    return layering;
  }

  /** What the schema of another member marks as secret is one here too. */
  ConfigLayers knowingSecretsOf(Collection<ConfigSchema> others) {
    secretSchemas.addAll(others);
    return this;
  }

  /** Merged, expanded and converted. Templates can use keys that strictConfig then hides. */
  Configuration configuration(Expansion.Problems problems) {
    List<Layer> all = chain.hasTemplates() ? expansion().layers(problems) : layers;
    Configuration merged =
        Configuration.merge(chain.isStrict() && !names.isEmpty() ? declaredOnly(all) : all)
            .convertedBy(chain.schemas());
    return chain.hasTemplates() ? expansion().annotate(merged) : merged;
  }

  Expansion expansion() {
    if (expansion == null) {
      expansion =
          new Expansion(
              layers,
              secretSchemas,
              Set.of(StationKeys.SERVICE_NAME, StationKeys.DATA_DIR),
              expandedKeys);
    }
    return expansion;
  }

  /** What any layer gives to this service by name. */
  List<Layer> ownSections() {
    return ownSections;
  }

  private void addAll() {
    layers.addAll(request.defaults());
    for (DescriptorChain.Step step : chain.configLowestFirst()) {
      if (chain.isOwn(step)) {
        layers.add(step.config());
        declared.addAll(step.config().values().keySet());
      } else {
        layers.add(withoutSections(step.config()));
        addSections(step.config(), step.depth());
      }
    }
    for (Layer layer : request.overrides()) {
      layers.add(withoutSections(layer));
    }
    for (Layer layer : request.overrides()) {
      addSections(layer, 0);
    }
  }

  // To a single service, "services" is a key like any other unless it holds the service's name.
  private Layer withoutSections(Layer layer) {
    Map<String, @Nullable Object> sections = JsonValues.asObject(layer.values().get(SERVICES));
    boolean addressed =
        sections != null
            && (!chain.path().isEmpty() || !Collections.disjoint(names, sections.keySet()));
    return addressed ? layer.without(SERVICES) : layer;
  }

  /** Adds what the layer gives by name: to the stacks around the service, then to the service. */
  private void addSections(Layer layer, int depth) {
    List<String> stacks = new ArrayList<>();
    List<String> path = chain.path().subList(depth, chain.path().size());
    for (int i = 0; i < path.size(); i++) {
      addSection(layer, stacks, path.get(i), i == path.size() - 1);
      stacks.addAll(List.of(SERVICES, path.get(i)));
    }
    for (String name : names) {
      if (!path.equals(List.of(name))) {
        addSection(layer, List.of(), name, /* own= */ true);
      }
    }
  }

  private void addSection(Layer layer, List<String> stacks, String member, boolean own) {
    List<List<String>> spellings = new ArrayList<>(List.of(List.of(member)));
    if (member.contains(".")) {
      // The command line cannot tell the dots in a name from those between levels.
      spellings.add(List.of(member.split("\\.", -1)));
    }
    for (List<String> spelling : spellings) {
      List<String> keys = new ArrayList<>(stacks);
      keys.add(SERVICES);
      keys.addAll(spelling);
      Layer section = layer.section(keys).orElse(null);
      if (section != null) {
        layers.add(own ? section : withoutSections(section));
        if (own) {
          declared.addAll(section.values().keySet());
          ownSections.add(section);
        }
      }
    }
  }

  private List<Layer> declaredOnly(List<Layer> all) {
    for (ConfigSchema schema : chain.ownSchemas()) {
      for (Layer layer : all) {
        layer.values().keySet().stream().filter(schema::mentions).forEach(declared::add);
      }
    }
    return all.stream().map(layer -> layer.only(declared)).toList();
  }
}
