package dev.telestion.resolver.plan;

import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Layer;
import java.util.ArrayList;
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
  private final @Nullable String name;
  private final List<Layer> layers = new ArrayList<>();
  private final Set<String> declared = new HashSet<>();

  private ConfigLayers(ResolveRequest request, DescriptorChain chain, @Nullable String name) {
    this.request = request;
    this.chain = chain;
    this.name = name;
  }

  /** What holds for a stack, or for a single service before it has a name. */
  static Configuration common(ResolveRequest request, DescriptorChain chain) {
    ConfigLayers layering = new ConfigLayers(request, chain, null);
    layering.addAll();
    return Configuration.merge(layering.layers).convertedBy(chain.schemas());
  }

  /** What the service sees. */
  static Configuration forService(ResolveRequest request, DescriptorChain chain, String name) {
    ConfigLayers layering = new ConfigLayers(request, chain, name);
    layering.addAll();
    if (!chain.path().isEmpty()) {
      layering.layers.add(
          Layer.of(
              Layer.Kind.DESCRIPTOR,
              "its name in the stack",
              List.of(StationKeys.SERVICE_NAME),
              name));
    }
    List<Layer> layers = chain.isStrict() ? layering.declaredOnly() : layering.layers;
    return Configuration.merge(layers).convertedBy(chain.schemas());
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
            && (!chain.path().isEmpty() || (name != null && sections.containsKey(name)));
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
    if (name != null && !path.equals(List.of(name))) {
      addSection(layer, List.of(), name, /* own= */ true);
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
        declared.addAll(own ? section.values().keySet() : Set.of());
      }
    }
  }

  private List<Layer> declaredOnly() {
    for (ConfigSchema schema : chain.ownSchemas()) {
      for (Layer layer : layers) {
        layer.values().keySet().stream().filter(schema::mentions).forEach(declared::add);
      }
    }
    return layers.stream().map(layer -> layer.only(declared)).toList();
  }
}
