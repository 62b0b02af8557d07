package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.log.PlainText;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A command that has a running launcher do something. */
abstract class ControlCommand implements Runnable {
  @Mixin JsonOption output = new JsonOption();
  @Mixin ControlOptions control = new ControlOptions();

  private final Invocation invocation;

  ControlCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  void send(String command, @Nullable String service) {
    send(Report.object("command", command, "service", service));
  }

  void send(Map<String, @Nullable Object> request) {
    Map<String, @Nullable Object> answer = control.launcher(invocation.environment()).ask(request);
    if (output.json) {
      invocation.printJson(new TreeMap<>(answer));
    } else {
      invocation.out().println(PlainText.lines(String.valueOf(answer.get("message")), ""));
    }
  }
}
