package dev.telestion.launcher.systemd;

import dev.telestion.config.Spelling;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.launcher.supervisor.State;
import dev.telestion.launcher.supervisor.StationStatus;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** What sd_notify(3) is to be told after each change. */
final class NotifyMessages {
  /** systemd drops a datagram of more than 4096 bytes, and with it a READY=1. */
  private static final int LONGEST_STATUS = 500;

  private boolean ready;
  private boolean reloading;
  private boolean stopping;
  private String lastStatus = "";

  Optional<String> after(StationStatus status) {
    StringJoiner lines = new StringJoiner("\n");
    if (status.state() == State.STOPPING) {
      if (!stopping) {
        lines.add("STOPPING=1");
      }
      stopping = true;
    } else if (status.reloading()) {
      if (ready && !reloading) {
        // On Linux, nanoTime is the CLOCK_MONOTONIC that Type=notify-reload compares with.
        lines.add("RELOADING=1").add("MONOTONIC_USEC=" + System.nanoTime() / 1_000);
        reloading = true;
      }
    } else if (reloading || (!ready && status.ready())) {
      // A reload ends with READY=1 even if it has failed.
      lines.add("READY=1");
      ready = true;
      reloading = false;
    }
    String summary = summary(status);
    if (!summary.equals(lastStatus)) {
      lines.add("STATUS=" + summary);
      lastStatus = summary;
    }
    return lines.length() == 0 ? Optional.empty() : Optional.of(lines.toString());
  }

  private static String summary(StationStatus status) {
    List<String> others =
        status.services().stream()
            .filter(service -> service.state() != State.RUNNING)
            .map(service -> service.member().name() + " " + service.state().label())
            .toList();
    int all = status.services().size();
    String problems =
        status.services().stream()
            .map(StationStatus.Service::problem)
            .filter(Objects::nonNull)
            .map(problem -> Log.get().redactor().redact(problem.text()) + " ")
            .collect(Collectors.joining());
    return statusLine(
        problems
            + (all - others.size())
            + " of "
            + all
            + " running"
            + (others.isEmpty() ? "" : "; " + Spelling.list(others)));
  }

  static String statusLine(String text) {
    return PlainText.line(text.replaceAll("\\s*\\n\\s*", " "))
        .codePoints()
        .limit(LONGEST_STATUS)
        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
        .toString();
  }
}
