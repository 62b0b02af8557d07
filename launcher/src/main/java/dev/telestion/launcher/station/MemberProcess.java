package dev.telestion.launcher.station;

import dev.telestion.archives.ReleaseLedger;
import dev.telestion.bus.wire.Envelope;
import dev.telestion.bus.wire.MemberPort;
import dev.telestion.bus.wire.Wire;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Configuration;
import dev.telestion.config.JsonText;
import dev.telestion.config.Layer;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.deploy.process.WorkloadJson;
import dev.telestion.launcher.installation.InstalledRuntimes;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.vertx.VertxBoot;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The main of a member's own JVM. It runs one verticle, and ends when that has stopped. */
public final class MemberProcess {
  private final BiFunction<List<String>, Map<String, String>, LaunchSettings> parser;
  private final ProcessExit exit;

  /** The parser turns the launcher's arguments and environment into its settings. */
  public MemberProcess(
      BiFunction<List<String>, Map<String, String>, LaunchSettings> parser, ProcessExit exit) {
    this.parser = parser;
    this.exit = exit;
  }

  /** What the launcher tells the process of itself. */
  static JsonObject describeLauncher(
      List<String> arguments, LaunchSettings settings, SharedNats nats) {
    JsonObject properties = new JsonObject();
    System.getProperties()
        .stringPropertyNames()
        .forEach(name -> properties.put(name, System.getProperty(name)));
    NatsSettings joined = nats.link() == null ? null : nats.settings;
    return JsonObject.of(
        "arguments",
        new JsonArray(arguments),
        "environment",
        new JsonObject(new HashMap<>(settings.config().environment())),
        "properties",
        properties,
        "nats",
        joined == null ? null : joined.toJson());
  }

  public int run(Path socket) {
    Log.get().writeInBackground();
    Log.get().configure(LogFormat.JSON, false, false);
    // Vert.x's classes load while this thread waits for its instructions.
    Threads.start("warm-up", VertxOptions::new);
    try (Wire wire = new Wire(SocketChannel.open(UnixDomainSocketAddress.of(socket)))) {
      Envelope setup = wire.receive();
      return setup == null ? 1 : serve(new JsonObject(String.valueOf(setup.text())), wire);
    } catch (IOException | UserFacingException e) {
      Log.get().writeError(Failures.reason(e), null);
      return 1;
    }
  }

  private int serve(JsonObject setup, Wire wire) {
    LaunchSettings settings = adopt(setup);
    MemberPort port = new MemberPort();
    VertxBoot boot = new VertxBoot();
    settings
        .vertx()
        .withoutCluster()
        .boot(
            boot,
            settings.servicePath(),
            List.of(
                (options, builder) -> {
                  options.getMetricsOptions().setEnabled(true);
                  builder.withMetrics(unused -> port);
                }));
    Resolver resolver = settings.resolver(boot);
    Member member = memberOf(setup, resolver, settings);
    Vertx vertx = boot.await();
    try (ReleaseLedger ledger = new ReleaseLedger(settings.archives().cacheDir());
        RelayedHost host =
            new RelayedHost(member.name(), wire, vertx, setup.getJsonObject("nats"))) {
      port.join(vertx, wire, host.mailboxes());
      MemberRun run =
          VertxSetup.install(vertx, resolver, ledger, settings.updates(), null, exit)
              .start(member, host);
      Futures.when(run.started(), host::started);
      Futures.when(
          run.ended(),
          failure -> {
            if (failure == null) {
              host.finish();
            } else {
              host.fail(failure);
            }
          });
      CompletableFuture<Void> stopped = new CompletableFuture<>();
      Futures.when(stopped, failure -> Threads.start("end", () -> end(host, port, wire, failure)));
      for (Envelope envelope = wire.receive(); envelope != null; envelope = wire.receive()) {
        switch (envelope.type()) {
          case CHECK_HEALTH -> host.answerHealthCheck();
          // On another thread, since a service may await replies while it stops.
          case STOP ->
              Threads.start(
                  "stop",
                  () -> {
                    port.drain();
                    host.mailboxes().stop();
                    Futures.forward(run.stop(), stopped);
                  });
          default -> port.receive(envelope);
        }
      }
      resolver.loaders().awaitCleanUp();
      // A JVM that exits waits 300 ms for event loops that are still polling.
      Station.close(vertx);
      return stopped.isDone() ? 0 : 1;
    }
  }

  private static void end(
      RelayedHost host, MemberPort port, Wire wire, @Nullable Throwable failure) {
    host.close();
    port.confirmAll();
    if (failure != null) {
      LoggerFactory.getLogger(MemberProcess.class).error("Its stop failed", failure);
    }
    wire.send(
        Envelope.of(Envelope.Type.STOPPED, failure == null ? null : Failures.describe(failure)));
    try {
      wire.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(MemberProcess.class).debug("The launcher has gone", e);
    }
  }

  private LaunchSettings adopt(JsonObject setup) {
    setup
        .getJsonObject("properties")
        .forEach(
            property -> {
              if (!property.getKey().matches("(java|jdk\\.module|sun)\\..*")) {
                System.getProperties().putIfAbsent(property.getKey(), property.getValue());
              }
            });
    Map<String, String> environment = new HashMap<>();
    setup
        .getJsonObject("environment")
        .forEach(
            variable -> environment.put(variable.getKey(), String.valueOf(variable.getValue())));
    LaunchSettings settings =
        parser.apply(
            setup.getJsonArray("arguments").stream().map(String::valueOf).toList(), environment);
    Log.get().configure(LogFormat.JSON, Log.get().isVerbose(), false);
    return settings;
  }

  private static Member memberOf(JsonObject setup, Resolver resolver, LaunchSettings settings) {
    Layer config =
        new Layer(
            Layer.Kind.FILE,
            "the launcher",
            JsonText.requireObject(JsonText.parse(setup.getString("config"), "config"), "config"));
    Workload workload =
        WorkloadJson.read(
            setup.getJsonObject("workload"),
            resolver.loaders(),
            new InstalledRuntimes(settings.archives().cacheDir(), settings.maven())::script);
    return new Member(
        setup.getString("name"),
        setup.getString("identifier"),
        workload,
        Configuration.merge(List.of(config)),
        List.of(),
        /* optional= */ false,
        Supervision.UNSET,
        List.of());
  }
}
