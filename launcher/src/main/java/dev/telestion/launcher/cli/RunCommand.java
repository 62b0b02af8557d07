package dev.telestion.launcher.cli;

import dev.telestion.launcher.control.ControlSocket;
import dev.telestion.launcher.control.SocketPlaces;
import dev.telestion.launcher.station.FileWatch;
import dev.telestion.launcher.station.Planner;
import dev.telestion.launcher.station.Station;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.systemd.Notifier;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Run a service or stack until SIGTERM or SIGINT.",
    footer = Configurable.CONFIG_HELP)
final class RunCommand implements Runnable, Configurable {
  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  @Mixin LaunchOptions options = new LaunchOptions();

  private final Invocation invocation;

  RunCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public LaunchOptions launchOptions() {
    return options;
  }

  @Override
  public void run() {
    List<StationExtension> attachments = new ArrayList<>();
    attachments.add(new ControlSocket(options.control, new SocketPlaces(invocation.environment())));
    if (Notifier.isWanted(invocation.environment())) {
      attachments.add(new Notifier(invocation.environment()));
    }
    if (options.watch) {
      FileWatch watch = new FileWatch();
      options.runtimes.reportInputsTo(watch::follow);
      attachments.add(watch);
    }
    options.runtimes.bootVertx(
        invocation, options.servicePath.entries(), options.http.attachTo(attachments));
    Resolver resolver = options.resolver(invocation);
    Planner planner =
        options.planner(resolver, identifier, ResolveRequest.Scrutiny.RUN, invocation);
    new Station(resolver, planner, invocation.vertx(), invocation.exit())
        .run(options::nats, attachments);
  }
}
