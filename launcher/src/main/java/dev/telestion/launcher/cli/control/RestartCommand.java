package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Stop a service and start it again.")
public final class RestartCommand extends ControlCommand {
  @Parameters(
      paramLabel = "NAME",
      description = "A service, as status names it, or a nested stack.")
  String service = "";

  public RestartCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("restart", service);
  }
}
