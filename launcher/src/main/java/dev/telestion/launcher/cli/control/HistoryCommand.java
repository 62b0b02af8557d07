package dev.telestion.launcher.cli.control;

import dev.telestion.bus.body.Times;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.control.ControlClient;
import dev.telestion.launcher.history.HistoryFolder;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.resolver.plan.StationKeys;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show what has happened at a station, also when it no longer runs.")
public final class HistoryCommand implements Runnable {
  private static final Path STATIONS = Path.of("/var/lib/telestion");

  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "One service, or a station that systemd runs. Default: all services.")
  @Nullable String name;

  @Option(
      names = "--since",
      paramLabel = "TIME|DURATION",
      description =
          "Only from this time on, such as 2026-05-04T09:30 (UTC, unless it has an offset) or 12h.")
  @Nullable String since;

  @Option(
      names = "--DATA_DIR",
      paramLabel = "DIR",
      description =
          "The station's DATA_DIR. Default: that of the running launcher, or of the systemd station.")
  @Nullable Path dataDir;

  @Mixin JsonOption output = new JsonOption();
  @Mixin ControlOptions control = new ControlOptions();

  private final Invocation invocation;
  private final Set<String> services = new TreeSet<>();
  private int shown;

  public HistoryCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    long from =
        since == null
            ? Long.MIN_VALUE
            : OptionValues.read("--since", since, HistoryCommand::timeOf);
    boolean namesStation =
        name != null
            && dataDir == null
            && control.control == null
            && control.serviceName == null
            && isStation(name);
    String service = namesStation ? null : name;
    HistoryFolder history = HistoryFolder.in(namesStation ? STATIONS.resolve(name) : findDataDir());
    try {
      if (Files.notExists(history.folder())) {
        throw new ServiceFailure(
            "There is no history in "
                + history.folder()
                + ". Name the station's folder with --DATA_DIR.");
      }
      int damaged =
          history.read(
              event -> {
                if (event.get("service") instanceof String member) {
                  services.add(member);
                }
                if ((service == null || service.equals(event.get("service")))
                    && Times.parse(String.valueOf(event.get("time"))) >= from) {
                  print(event);
                }
              });
      remark(
          damaged > 0,
          "Passed over "
              + damaged
              + " incomplete "
              + (damaged == 1 ? "line" : "lines")
              + ", as a power cut or a full disk leaves them.");
    } catch (IOException e) {
      throw new ServiceFailure(
          "Cannot read the history in "
              + history.folder()
              + ": "
              + Failures.reason(e)
              + ". For a station that systemd runs, use sudo.");
    }
    if (service != null && !services.contains(service)) {
      throw new ServiceFailure(
          "The history has no service \"%s\".%s It has: %s."
              .formatted(service, Spelling.suggestion(service, services), Spelling.list(services)));
    }
    remark(shown == 0, "Nothing has happened in that time.");
  }

  private Path findDataDir() {
    Map<String, String> environment = invocation.environment();
    if (dataDir != null) {
      return dataDir;
    }
    List<ControlClient> launchers = control.launchers(environment);
    if (!launchers.isEmpty()) {
      return Path.of(ControlOptions.onlyOne(launchers).command(Map.of("command", "data-dir")));
    }
    String station = control.wantedName(environment);
    if (isStation(station)) {
      return STATIONS.resolve(station);
    } else if (environment.containsKey(StationKeys.DATA_DIR)) {
      return Path.of(environment.get(StationKeys.DATA_DIR));
    }
    // The default of --dev, or else the only station that systemd has run.
    File[] stations = STATIONS.toFile().listFiles();
    return !HistoryFolder.in(Path.of("data")).exists()
            && station.isEmpty()
            && stations != null
            && stations.length == 1
        ? stations[0].toPath()
        : Path.of("data");
  }

  /** The folder may be a link that only root can follow. */
  private static boolean isStation(String name) {
    return name.matches("[^/.][^/]*")
        && Files.exists(STATIONS.resolve(name), LinkOption.NOFOLLOW_LINKS);
  }

  private void print(Map<String, @Nullable Object> event) {
    shown++;
    if (output.json) {
      invocation.out().println(JsonOutput.compact(event));
      return;
    }
    String time = String.valueOf(event.get("time")).replaceFirst("\\.\\d+", "");
    invocation
        .out()
        .println(
            PlainText.line("%s  %-11s  %s".formatted(time, event.get("kind"), event.get("text"))));
    for (Object line : event.get("log") instanceof List<?> lines ? lines : List.of()) {
      invocation.out().println("    | " + PlainText.line(String.valueOf(line)));
    }
  }

  private static void remark(boolean applies, String text) {
    if (applies) {
      System.err.println(text);
    }
  }

  private static long timeOf(String text) {
    return text.matches("\\s*\\d{4}-.*")
        ? Times.parse(text)
        : Times.micros(Instant.now().minus(Quantities.duration(text)));
  }
}
