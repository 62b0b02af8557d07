package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.log.PlainText;
import java.util.Map;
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
    String answer = control.launcher(invocation.environment()).command(request);
    if (output.json) {
      invocation.printJson(Map.of("message", answer));
    } else {
      invocation.out().println(PlainText.lines(answer, ""));
    }
  }
}
