package dev.telestion.launcher.http;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.Archive;
import dev.telestion.bus.BusCounts;
import dev.telestion.bus.Traffic;
import dev.telestion.common.Folders;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.launcher.supervisor.ReleaseStatus;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationStatus;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.StationKeys;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.ClassLoaderMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmInfoMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The station in Prometheus's text format. For one thread at a time, which may block. */
final class Metrics {
  /** Micrometer's names for these break Prometheus's naming rules. */
  private static final Set<String> MISNAMED = Set.of("system.cpu.count", "process.cpu.time");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final BusCounts bus;
  private final Set<String> addresses = new HashSet<>();
  private final Map<String, List<Meter>> metersByService = new HashMap<>();
  private final Map<String, StationStatus.Service> services = new HashMap<>();
  private final MultiGauge versions =
      MultiGauge.builder("telestion.service.info")
          .description("1, with the version that the service is in")
          .register(registry);
  private final MultiGauge room =
      MultiGauge.builder("telestion.disk.free.bytes")
          .description("The free room on the disk of a folder that the station writes to")
          .register(registry);
  private boolean ready;

  Metrics(BusCounts bus, DoubleSupplier delay) {
    this.bus = bus;
    registry.config().meterFilter(MeterFilter.deny(id -> MISNAMED.contains(id.getName())));
    List.of(
            new JvmInfoMetrics(),
            new JvmMemoryMetrics(),
            new JvmGcMetrics(),
            new JvmThreadMetrics(),
            new ClassLoaderMetrics(),
            new ProcessorMetrics(),
            new FileDescriptorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
    gauge("version.info", "The launcher", Tags.of("version", ThisProcess.version()), () -> 1);
    counter(
        "log.dropped.lines",
        "Log lines that were not read in time",
        Tags.empty(),
        Log.get()::droppedLines);
    gauge("ready", "1 while all required services run", Tags.empty(), () -> ready ? 1 : 0);
    gauge(
        "event.loop.delay.seconds",
        "For how long an event loop has taken no task",
        Tags.empty(),
        delay);
  }

  String scrape(StationStatus status) {
    ready = status.ready();
    services.clear();
    status.services().forEach(service -> services.put(service.member().name(), service));
    for (String name : List.copyOf(metersByService.keySet())) {
      if (!services.containsKey(name)) {
        metersByService.remove(name).forEach(registry::remove);
      }
    }
    services.keySet().forEach(name -> metersByService.computeIfAbsent(name, this::meterService));
    bus.all().stream().filter(traffic -> addresses.add(traffic.label)).forEach(this::meterAddress);
    versions.register(
        services.values().stream()
            .<MultiGauge.Row<?>>map(service -> MultiGauge.Row.of(versionOf(service.member()), 1))
            .toList());
    room.register(
        services.values().stream()
            .flatMap(service -> foldersOf(service.member()))
            .distinct()
            .<MultiGauge.Row<?>>map(
                folder ->
                    MultiGauge.Row.of(
                        Tags.of("folder", folder.toString()), Folders.freeRoom(folder)))
            .toList(),
        /* overwrite= */ true);
    return registry.scrape();
  }

  private static Stream<Path> foldersOf(Member member) {
    String dataDir = member.config().text(StationKeys.DATA_DIR);
    String recordings =
        member.isRecorder()
            ? requireNonNullElse(member.config().text("directory"), "recordings")
            : "";
    return dataDir == null
        ? Stream.empty()
        : Stream.of("", recordings)
            .map(folder -> Path.of(dataDir).resolve(folder).toAbsolutePath().normalize());
  }

  private static Tags versionOf(Member member) {
    Archive archive = member.archive();
    return Tags.of(
        "service",
        member.name(),
        "version",
        requireNonNullElse(member.version(), ""),
        "sha256",
        archive == null ? "" : archive.sha256());
  }

  private List<Meter> meterService(String name) {
    Tags tags = Tags.of("service", name);
    List<Meter> meters = new ArrayList<>();
    for (State state : State.values()) {
      meters.add(
          gauge(
              "service.state",
              "1 for the state that the service is in",
              tags.and("state", state.label()),
              read(name, service -> service.state() == state ? 1 : 0)));
    }
    for (ReleaseStatus.Stage stage : ReleaseStatus.Stage.values()) {
      meters.add(
          gauge(
              "service.release",
              "1 for the stage that the service's archive is in",
              tags.and("release", stage.label()),
              read(
                  name,
                  service ->
                      service.release() != null && service.release().stage() == stage ? 1 : 0)));
    }
    meters.add(
        gauge(
            "service.update.held",
            "1 while a newer version is not running, or the host cannot be asked for one",
            tags,
            read(
                name,
                service -> service.release() != null && service.release().note() != null ? 1 : 0)));
    meters.add(
        gauge(
            "service.state.since.seconds",
            "When the service entered its state, in Unix time",
            tags,
            read(name, service -> service.since().toEpochMilli() / 1e3)));
    meters.add(
        gauge(
            "service.outage",
            "1 while the service runs but cannot do its work",
            tags,
            read(name, service -> service.outage() == null ? 0 : 1)));
    meters.add(
        gauge(
            "service.problem",
            "1 while the service has a problem of any kind",
            tags,
            read(name, service -> service.problem() == null ? 0 : 1)));
    meters.add(
        counter("service.restarts", "Restarts", tags, count(name, MemberCounters::restarts)));
    meters.add(counter("service.errors", "Errors", tags, count(name, MemberCounters::errors)));
    meters.add(
        counter("service.drops", "Dropped messages", tags, count(name, MemberCounters::drops)));
    return meters;
  }

  private void meterAddress(Traffic traffic) {
    Tags tags = Tags.of("address", traffic.label);
    counter("eventbus.messages", "Messages to the address", tags, traffic.messages::sum);
    counter("eventbus.unheard", "Messages that found no consumer", tags, traffic.unheard::sum);
    counter("eventbus.discarded", "Messages that a consumer lost", tags, traffic.discarded::sum);
    counter("eventbus.failed.requests", "Failed requests", tags, traffic.failedRequests::sum);
    gauge(
        "eventbus.last.message.time.seconds",
        "When the last message came, in Unix time; 0 if none has",
        tags,
        () -> requireNonNullElse(traffic.lastAt(), Instant.EPOCH).toEpochMilli() / 1e3);
    gauge("eventbus.consumers", "Registered consumers", tags, traffic.consumers::sum);
  }

  private DoubleSupplier count(String name, ToDoubleFunction<MemberCounters> value) {
    return read(name, service -> value.applyAsDouble(service.counters()));
  }

  private DoubleSupplier read(String name, ToDoubleFunction<StationStatus.Service> value) {
    return () -> services.containsKey(name) ? value.applyAsDouble(services.get(name)) : 0;
  }

  private Meter gauge(String name, String help, Tags tags, DoubleSupplier value) {
    return Gauge.builder("telestion." + name, value::getAsDouble)
        .description(help)
        .tags(tags)
        .register(registry);
  }

  // Micrometer holds a counter's object weakly, and its function strongly.
  private Meter counter(String name, String help, Tags tags, DoubleSupplier value) {
    return FunctionCounter.builder("telestion." + name, this, self -> value.getAsDouble())
        .description(help)
        .tags(tags)
        .register(registry);
  }
}
