package dev.telestion.launcher.cli.control;

import dev.telestion.common.ServiceFailure;
import dev.telestion.launcher.control.ControlClient;
import dev.telestion.launcher.control.SocketPlaces;
import dev.telestion.resolver.plan.StationKeys;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Picks the launcher that a control command is meant for. */
public final class ControlOptions {
  @Option(
      names = "--SERVICE_NAME",
      paramLabel = "NAME",
      description = "The launcher's name, if several run. Default: $SERVICE_NAME.")
  @Nullable String serviceName;

  @Option(names = "--control", paramLabel = "PATH", description = "The launcher's control socket.")
  @Nullable Path control;

  /** Those that fit. */
  List<ControlClient> launchers(Map<String, String> environment) {
    if (control != null) {
      return ControlClient.at(control).stream().toList();
    }
    String wanted = wantedName(environment);
    ControlClient own =
        Optional.ofNullable(environment.get(SocketPlaces.OWN_STATION))
            .map(Path::of)
            .flatMap(ControlClient::at)
            .orElse(null);
    // A member's program has the member's name in SERVICE_NAME, and not the station's.
    if (own != null
        && (wanted.isEmpty()
            || own.name().equals(wanted)
            || (serviceName == null && own.hasMember(wanted)))) {
      return List.of(own);
    }
    return ControlClient.all(new SocketPlaces(environment)).stream()
        .filter(launcher -> wanted.isEmpty() || launcher.name().equals(wanted))
        .toList();
  }

  public ControlClient launcher(Map<String, String> environment) {
    List<ControlClient> launchers = launchers(environment);
    if (launchers.isEmpty()) {
      throw new ServiceFailure(nothingRuns(environment));
    }
    return onlyOne(launchers);
  }

  static ControlClient onlyOne(List<ControlClient> launchers) {
    if (launchers.size() > 1) {
      StringBuilder message = new StringBuilder("Several launchers are running. Pick one:");
      for (ControlClient launcher : launchers) {
        message
            .append("\n--SERVICE_NAME ")
            .append(launcher.name())
            .append("  or  --control ")
            .append(launcher.socket());
      }
      throw new ServiceFailure(message.toString());
    }
    return launchers.get(0);
  }

  String nothingRuns(Map<String, String> environment) {
    if (control != null) {
      return "No launcher is running at " + control + ".";
    }
    String wanted = wantedName(environment);
    return "No launcher "
        + (wanted.isEmpty() ? "" : "named " + wanted + " ")
        + "is running as this user."
        + (new SocketPlaces(environment).hidesUnits()
            ? " Use sudo for those that systemd runs."
            : "");
  }

  String wantedName(Map<String, String> environment) {
    return serviceName != null
        ? serviceName
        : environment.getOrDefault(StationKeys.SERVICE_NAME, "");
  }
}
