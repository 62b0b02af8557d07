package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Start a service that was stopped.")
public final class StartCommand extends ControlCommand {
  @Parameters(paramLabel = "NAME", description = "A service, as status names it.")
  String service = "";

  public StartCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("start", service);
  }
}
