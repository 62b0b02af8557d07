package dev.telestion.launcher.station;

import dev.telestion.config.Assignment;
import dev.telestion.config.ConfigStores;
import dev.telestion.config.Configuration;
import dev.telestion.config.Layer;
import dev.telestion.config.Overrides;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.resolver.plan.StationKeys;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Where configuration comes from, besides the descriptors.
 *
 * @param conf the values of {@code --conf}
 */
public record ConfigSources(
    Map<String, String> environment,
    boolean dev,
    List<String> conf,
    List<Assignment> assignments,
    List<String> stores,
    ConfigStores reader) {
  /** Reads the config files. */
  public Overrides overrides() {
    Overrides overrides = Overrides.read(environment, conf, assignments, stores, reader);
    for (String warning : overrides.warnings()) {
      LoggerFactory.getLogger(ConfigSources.class).warn("{}", warning);
    }
    return overrides;
  }

  public Configuration withoutDescriptors() {
    List<Layer> layers = new ArrayList<>(defaults());
    layers.addAll(overrides().layers());
    Configuration config = Configuration.merge(layers);
    Log.get().redactor().learn(config.secrets().texts());
    return config;
  }

  List<Layer> defaults() {
    if (!dev) {
      return List.of();
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put(StationKeys.NATS_URL, "localhost:4222");
    values.put(StationKeys.SERVICE_NAME, "dev-" + ThisProcess.groupId());
    values.put(StationKeys.DATA_DIR, "./data");
    return List.of(new Layer(Layer.Kind.DEFAULT, "--dev", values));
  }
}
