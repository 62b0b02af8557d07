package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Stop a service, or the whole launcher.")
public final class StopCommand extends ControlCommand {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description =
          "A service, as status names it, or a nested stack. Default: all, and the launcher.")
  @Nullable String service;

  public StopCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("stop", service);
  }
}
