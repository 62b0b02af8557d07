package dev.telestion.launcher.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Start a service that was stopped.")
final class StartCommand extends ControlCommand {
  @Parameters(paramLabel = "NAME", description = "A service, as status names it.")
  String service = "";

  StartCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("start", service);
  }
}
