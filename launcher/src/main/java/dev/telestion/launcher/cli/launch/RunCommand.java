package dev.telestion.launcher.cli.launch;

import dev.telestion.common.UserFacingException;
import dev.telestion.common.http.Proxies;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.control.ControlServer;
import dev.telestion.launcher.control.SocketPlaces;
import dev.telestion.launcher.http.StatusServer;
import dev.telestion.launcher.installation.PinnedInstallation;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogLevels;
import dev.telestion.launcher.station.FileWatch;
import dev.telestion.launcher.station.Signals;
import dev.telestion.launcher.station.Station;
import dev.telestion.launcher.station.StationExtension;
import dev.telestion.launcher.systemd.Notifier;
import dev.telestion.resolver.model.Identifier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Run a service or stack until SIGTERM or SIGINT.",
    footer = Configurable.CONFIG_HELP)
public final class RunCommand implements Runnable, Configurable {
  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  @Mixin LaunchOptions options = new LaunchOptions();

  private final Invocation invocation;

  public RunCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public LaunchOptions launchOptions() {
    return options;
  }

  @Override
  public void run() {
    Notifier notifier =
        Notifier.isWanted(invocation.environment()) ? new Notifier(invocation.environment()) : null;
    try {
      runStation(notifier);
    } catch (UserFacingException e) {
      Duration pause =
          notifier == null ? Duration.ZERO : notifier.explainEnd(String.valueOf(e.getMessage()));
      if (notifier != null && !pause.isZero()) {
        invocation
            .exit()
            .beforeExit(
                () -> {
                  if (Signals.awaitStop(pause)) {
                    notifier.forgetFailedStarts();
                  }
                });
      }
      throw e;
    }
  }

  private void runStation(@Nullable Notifier notifier) {
    PinnedInstallation.pinInBackground();
    if (options.archives.proxy != null) {
      System.setProperty(Proxies.FLAG_PROPERTY, options.archives.proxy);
    }
    Log.get().useLevels(LogLevels.of(options.logLevel));
    List<StationExtension> extensions = new ArrayList<>();
    extensions.add(
        new ControlServer(
            options.control, new SocketPlaces(invocation.environment()), Log.get().redactor()));
    if (notifier != null) {
      extensions.add(notifier);
    }
    if (!options.until.isEmpty()) {
      String last = options.until.get(options.until.size() - 1);
      extensions.add((supervisor, vertx, traffic) -> supervisor.endAfter(last));
    }
    if (options.watch) {
      extensions.add(new FileWatch());
    }
    if (options.http != null) {
      extensions.add(new StatusServer(options.http, Log.get().redactor()));
    }
    new Station(options.settings(invocation), extensions, invocation.vertx(), invocation.exit())
        .run(Identifier.parse(identifier));
  }
}
