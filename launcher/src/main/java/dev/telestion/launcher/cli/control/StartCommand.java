package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Start a service that is stopped or manual, or run a task again.")
public final class StartCommand extends ControlCommand {
  @Parameters(
      paramLabel = "NAME",
      description = "A service, as status names it, or a nested stack.")
  String service = "";

  public StartCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("start", service);
  }
}
