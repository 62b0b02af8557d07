package dev.telestion.launcher.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Stop a service and start it again.")
final class RestartCommand extends ControlCommand {
  @Parameters(paramLabel = "NAME", description = "A service, as status names it.")
  String service = "";

  RestartCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("restart", service);
  }
}
