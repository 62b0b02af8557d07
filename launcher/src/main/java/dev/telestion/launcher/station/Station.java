package dev.telestion.launcher.station;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.ReleaseLedger;
import dev.telestion.bus.Intake;
import dev.telestion.bus.Traffic;
import dev.telestion.common.Futures;
import dev.telestion.common.Unattended;
import dev.telestion.config.Spelling;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.process.ProcessLauncher;
import dev.telestion.launcher.history.BusEvents;
import dev.telestion.launcher.history.HistoryWriter;
import dev.telestion.launcher.installation.PinnedInstallation;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.launcher.supervisor.SupervisorListener;
import dev.telestion.launcher.supervisor.ThreadScheduler;
import dev.telestion.launcher.vertx.VertxBoot;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.StationKeys;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One {@code run}, from the first plan until all has stopped. */
public final class Station {
  private static final Logger LOG = LoggerFactory.getLogger(Station.class);
  private static final int FOREIGN_EXIT_PATIENCE_SECONDS = 10;

  private final LaunchSettings settings;
  private final List<StationExtension> extensions;
  private final VertxBoot boot;
  private final ProcessExit exit;
  private final CompletableFuture<Void> over = new CompletableFuture<>();

  public Station(
      LaunchSettings settings,
      List<StationExtension> extensions,
      VertxBoot boot,
      ProcessExit exit) {
    this.settings = settings;
    this.extensions = extensions;
    this.boot = boot;
    this.exit = exit;
  }

  /** Blocks until the station has stopped, and throws why if that was a failure. */
  public void run(Identifier identifier) {
    if (settings.updates().unattended()) {
      Unattended.declare();
    }
    settings.vertx().boot(boot, settings.servicePath(), List.of());
    Resolver resolver = settings.resolverSettings().resolver(boot);
    resolver.onFilesRead(stamps -> extensions.forEach(extension -> extension.filesRead(stamps)));
    ReleaseLedger ledger = new ReleaseLedger(settings.archives().cacheDir());
    Planner planner =
        new Planner(
            policy ->
                resolver.resolve(settings.request(identifier, ResolveRequest.Purpose.RUN), policy),
            resolver::archives,
            ledger,
            settings.updates());
    Signals signals = new Signals(exit);
    Plan plan = planner.first();
    DataDirs.create(plan);
    Log.get().levels().warnOfStrangers(plan.members().stream().map(Member::name).toList());

    Vertx vertx = boot.await();
    boot.countIn(vertx);
    SharedNats nats = new SharedNats(settings.nats(plan));
    ProcessLauncher processes =
        new ProcessLauncher(
            () -> PinnedInstallation.folder().resolve("bin/telestion"),
            settings.config().environment(),
            () -> MemberSettings.of(settings, nats),
            this::variablesForChildren);
    Deployer deployer =
        VertxSetup.install(vertx, resolver, ledger, settings.updates(), processes, exit);
    List<StationExtension> opened = new ArrayList<>();
    try (ledger;
        nats;
        HistoryWriter history =
            new HistoryWriter(
                Path.of(requireNonNull(plan.config().text(StationKeys.DATA_DIR))), plan.name());
        MemberRuns runs = new MemberRuns(vertx, deployer, nats, boot.traffic)) {
      BackgroundActions actions =
          new BackgroundActions(
              planner, runs, plan, nats, ledger, new QuietAddress(vertx, settings.updates()));
      List<SupervisorListener> listeners =
          new ArrayList<>(List.of(new EventLog(), history, new BusEvents(vertx, plan.name())));
      listeners.addAll(extensions);
      listeners.add(
          new SupervisorListener() {
            @Override
            public void adopted(Plan inForce) {
              ledger.markRunning(inForce.archives());
            }
          });
      ThreadScheduler scheduler = new ThreadScheduler();
      Supervisor supervisor =
          new Supervisor(plan, scheduler, actions, listeners, settings.updates());
      for (StationExtension extension : extensions) {
        extension.open(supervisor, vertx, boot.traffic);
        opened.add(extension);
      }
      boot.traffic.follow(supervisor::stir, this::remarkOn);
      history.begin(supervisor::tell);
      exit.onForeignExit(
          () -> {
            ledger.abandon();
            history.abandon();
            onForeignExit(supervisor);
          });
      signals.begin(supervisor);
      CompletableFuture.anyOf(
              supervisor.outcome(),
              scheduler
                  .broken()
                  .whenComplete(
                      (never, fault) -> {
                        ledger.abandon();
                        history.abandon();
                      }))
          .join();
    } catch (RuntimeException e) {
      throw Futures.causeOf(e) instanceof RuntimeException cause ? cause : e;
    } finally {
      opened.forEach(StationExtension::close);
      VertxSetup.close(vertx);
      resolver.loaders().awaitCleanUp();
      over.complete(null);
    }
  }

  private Map<String, String> variablesForChildren() {
    Map<String, String> variables = new HashMap<>();
    extensions.forEach(extension -> variables.putAll(extension.variablesForChildren()));
    return variables;
  }

  private void remarkOn(Traffic unheard) {
    List<String> heard =
        boot.traffic.all().stream()
            .filter(address -> address.consumers.sum() > 0)
            .map(address -> address.label)
            .toList();
    if (!Intake.isForEvents(unheard.label)) {
      LOG.warn(
          "Nobody listens to {}, so its messages are lost.{}",
          unheard.label,
          Spelling.suggestion(unheard.label, heard));
    }
  }

  private void onForeignExit(Supervisor supervisor) {
    boolean starting = supervisor.status().state() == State.STARTING;
    LOG.error("A service called System.exit{}. The station stops.", callerOfExit());
    supervisor.stopAllQuickly();
    over.completeOnTimeout(null, FOREIGN_EXIT_PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    exit.atOnce(starting ? 15 : 1);
  }

  private static String callerOfExit() {
    for (StackTraceElement[] frames : Thread.getAllStackTraces().values()) {
      boolean exiting = false;
      for (StackTraceElement frame : frames) {
        if (exiting && !frame.getClassName().startsWith("java.lang.")) {
          return " at " + frame;
        }
        exiting |=
            frame.getClassName().equals("java.lang.Runtime")
                && frame.getMethodName().equals("exit");
      }
    }
    return "";
  }
}
