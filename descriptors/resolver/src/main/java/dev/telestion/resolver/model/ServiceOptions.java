package dev.telestion.resolver.model;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Vert.x deployment options other than {@code config}. Only those that were set are present. */
public record ServiceOptions(Map<String, Object> values) {
  public static final ServiceOptions NONE = new ServiceOptions(Map.of());
  public static final int MAX_INSTANCES = 10_000;

  private static final String THREADING = "threadingModel";
  static final List<String> NAMES =
      List.of(
          "instances", "worker", THREADING, "isolationGroup", "isolatedClasses", "extraClasspath");

  /** The options of the command line. */
  public static ServiceOptions of(@Nullable Integer instances, @Nullable ThreadingModel threading) {
    Map<String, Object> values = new HashMap<>();
    put(values, "instances", instances == null ? null : Long.valueOf(instances));
    put(values, THREADING, threading == null ? null : threading.name());
    return new ServiceOptions(Map.copyOf(values));
  }

  /** The options that a service gave to {@code vertx.deployVerticle}. */
  public static ServiceOptions of(DeploymentOptions options) {
    Map<String, Object> values = new HashMap<>();
    put(values, "instances", (long) options.getInstances());
    put(
        values,
        THREADING,
        options.getThreadingModel() == null ? null : options.getThreadingModel().name());
    put(values, "workerPoolName", options.getWorkerPoolName());
    put(values, "workerPoolSize", (long) options.getWorkerPoolSize());
    put(values, "maxWorkerExecuteTime", options.getMaxWorkerExecuteTime());
    put(values, "maxWorkerExecuteTimeUnit", options.getMaxWorkerExecuteTimeUnit().name());
    return new ServiceOptions(Map.copyOf(values));
  }

  static ServiceOptions read(DescriptorFields fields) {
    Map<String, Object> values = new HashMap<>();
    put(values, "instances", fields.whole("instances", 1, MAX_INSTANCES));
    // "worker" is a spelling of the threading model: as one value, either overrides the other.
    Boolean worker = fields.flag("worker");
    put(values, THREADING, worker == null ? null : worker ? "WORKER" : "EVENT_LOOP");
    put(
        values,
        THREADING,
        fields.choice(THREADING, List.of("EVENT_LOOP", "WORKER", "VIRTUAL_THREAD")));
    put(values, "ha", fields.flag("ha"));
    put(values, "workerPoolName", fields.string("workerPoolName"));
    put(values, "workerPoolSize", fields.whole("workerPoolSize", 1, MAX_INSTANCES));
    put(values, "maxWorkerExecuteTime", fields.whole("maxWorkerExecuteTime", 1, Long.MAX_VALUE));
    List<String> units =
        List.of(
            "NANOSECONDS", "MICROSECONDS", "MILLISECONDS", "SECONDS", "MINUTES", "HOURS", "DAYS");
    put(values, "maxWorkerExecuteTimeUnit", fields.choice("maxWorkerExecuteTimeUnit", units));
    put(values, "isolationGroup", fields.string("isolationGroup"));
    put(values, "isolatedClasses", fields.strings("isolatedClasses"));
    put(values, "extraClasspath", fields.strings("extraClasspath"));
    return new ServiceOptions(Map.copyOf(values));
  }

  /** These options, and for the rest those given at deployment. */
  public ServiceOptions over(ServiceOptions deployment) {
    Map<String, Object> merged = new HashMap<>(deployment.values);
    merged.putAll(values);
    return new ServiceOptions(Map.copyOf(merged));
  }

  public boolean usesVirtualThreads() {
    return "VIRTUAL_THREAD".equals(values.get(THREADING));
  }

  public @Nullable String isolationGroup() {
    return (String) values.get("isolationGroup");
  }

  public List<String> isolatedClasses() {
    return strings("isolatedClasses");
  }

  public List<String> extraClasspath() {
    return strings("extraClasspath");
  }

  public DeploymentOptions toVertx() {
    return new DeploymentOptions(new JsonObject(new HashMap<>(values)));
  }

  private List<String> strings(String name) {
    return values.get(name) instanceof List<?> list
        ? list.stream().map(String::valueOf).toList()
        : List.of();
  }

  private static void put(Map<String, Object> values, String name, @Nullable Object value) {
    if (value != null) {
      values.put(name, value);
    }
  }
}
