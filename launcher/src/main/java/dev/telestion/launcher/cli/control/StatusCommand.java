package dev.telestion.launcher.cli.control;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.releases.Release;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.cli.common.ExitCodes;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.launcher.control.ControlClient;
import dev.telestion.launcher.log.Colour;
import dev.telestion.launcher.log.PlainText;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Show the services of a running launcher.")
public final class StatusCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "One service, to be shown in full, or a nested stack.")
  @Nullable String serviceToShow;

  @Mixin JsonOption output = new JsonOption();
  @Mixin ControlOptions control = new ControlOptions();

  private final Invocation invocation;

  public StatusCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() {
    List<ControlClient> launchers = control.launchers(invocation.environment());
    if (launchers.isEmpty()) {
      System.err.println(PlainText.line(control.nothingRuns(invocation.environment())));
      return ExitCodes.NOT_RUNNING;
    }
    if (serviceToShow != null) {
      printService(ControlOptions.onlyOne(launchers).status(), serviceToShow);
      return ExitCodes.OK;
    }
    if (output.json) {
      invocation.printJson(ControlOptions.onlyOne(launchers).status());
      return ExitCodes.OK;
    }
    for (int i = 0; i < launchers.size(); i++) {
      invocation.out().print(i == 0 ? "" : "\n");
      print(launchers.get(i).status());
    }
    return ExitCodes.OK;
  }

  private void print(Map<String, @Nullable Object> status) {
    invocation.print(
        new Table()
            .row(status.get("name"), state(status.get("state")), "pid " + status.get("pid")));
    Table table =
        new Table()
            .row(
                "SERVICE",
                "STATE",
                "FOR",
                "RESTARTS",
                "ERRORS",
                "DROPS",
                "RELEASE",
                "VERSION",
                "RUNS");
    Table errors = new Table();
    for (Object entry : status.get("services") instanceof List<?> services ? services : List.of()) {
      Map<?, ?> service = (Map<?, ?>) entry;
      table.row(
          service.get("name"),
          service.get("problem") != null
              ? new Table.Cell(
                  service.get("state") + " (" + service.get("problemKind") + ")",
                  "down".equals(service.get("problemKind")) ? Colour.RED : Colour.YELLOW)
              : stateOf(service),
          age(Instant.parse(String.valueOf(service.get("since")))),
          service.get("restarts"),
          service.get("errors"),
          service.get("drops"),
          state(Objects.requireNonNullElse(service.get("release"), "-")),
          versionOf(service),
          service.get("identifier"));
      // A launcher of an earlier release knows only outages.
      Object problem =
          service.containsKey("problem") ? service.get("problem") : service.get("outage");
      if (problem != null) {
        errors.row("Problem:", problem);
      }
      if (service.get("releaseNote") != null) {
        errors.row(
            "Release of " + service.get("name") + ":",
            String.valueOf(service.get("releaseNote")).replace('\n', ' '));
      }
      if (service.get("lastError") != null) {
        errors.row(
            "Last error of "
                + service.get("name")
                + (service.get("lastErrorAt") instanceof String time
                    ? ", " + age(Instant.parse(time)) + " ago:"
                    : ":"),
            service.get("lastError"));
      }
    }
    invocation.print(table);
    invocation.print(errors);
  }

  /** Says so if a member is stopped because that is its usual state. */
  private static Table.Cell stateOf(Map<?, ?> service) {
    for (String kind : List.of("manual", "task")) {
      if ("stopped".equals(service.get("state")) && Boolean.TRUE.equals(service.get(kind))) {
        return new Table.Cell("stopped (" + kind + ")", Colour.FAINT);
      }
    }
    return state(service.get("state"));
  }

  private static String versionOf(Map<?, ?> service) {
    String label = service.get("version") instanceof String text ? text : null;
    return service.get("sha256") instanceof String sha256
        ? Release.describe(label, sha256)
        : Objects.requireNonNullElse(label, "-");
  }

  private void printService(Map<String, @Nullable Object> status, String wanted) {
    Map<String, Map<?, ?>> byName = new LinkedHashMap<>();
    for (Object entry : (List<?>) requireNonNull(status.get("services"))) {
      byName.put(String.valueOf(((Map<?, ?>) entry).get("name")), (Map<?, ?>) entry);
    }
    Map<?, ?> service = byName.get(wanted);
    List<Map<?, ?>> inStack =
        byName.values().stream()
            .filter(each -> each.get("stacks") instanceof List<?> stacks && stacks.contains(wanted))
            .toList();
    if (service == null && !inStack.isEmpty()) {
      status.put("services", inStack);
      if (output.json) {
        invocation.printJson(status);
      } else {
        print(status);
      }
      return;
    } else if (service == null) {
      throw new ServiceFailure(
          "There is no service \"%s\" in %s.%s There are: %s."
              .formatted(
                  wanted,
                  status.get("name"),
                  Spelling.suggestion(wanted, byName.keySet()),
                  Spelling.list(byName.keySet())));
    } else if (output.json) {
      status.put("services", List.of(service));
      invocation.printJson(status);
      return;
    }
    Table table = new Table();
    service.forEach(
        (field, value) -> {
          if (value != null && !value.equals(List.of())) {
            table.row(
                field,
                field.equals("state")
                    ? state(value)
                    : value instanceof List<?> names
                        ? Spelling.list(names.stream().map(String::valueOf).toList())
                        : value);
          }
        });
    invocation.print(table);
  }

  private static Table.Cell state(@Nullable Object state) {
    String label = String.valueOf(state);
    Colour colour =
        switch (label) {
          case "running", "proven" -> Colour.GREEN;
          case "failed", "backoff", "fallback" -> Colour.RED;
          case "stopped", "-" -> Colour.FAINT;
          default -> Colour.YELLOW;
        };
    return new Table.Cell(label, colour);
  }

  private static String age(Instant since) {
    Duration age = Duration.between(since, Instant.now());
    if (age.toDays() > 0) {
      return age.toDays() + "d " + age.toHoursPart() + "h";
    } else if (age.toHours() > 0) {
      return age.toHours() + "h " + age.toMinutesPart() + "m";
    }
    return age.toMinutes() > 0
        ? age.toMinutes() + "m " + age.toSecondsPart() + "s"
        : Math.max(0, age.toSeconds()) + "s";
  }
}
