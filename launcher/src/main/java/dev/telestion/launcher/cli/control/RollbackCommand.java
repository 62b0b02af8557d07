package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Take an archive back to the proven version before the one that runs.")
public final class RollbackCommand extends ControlCommand {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "A service from that archive. It may be left out if there is one archive.")
  @Nullable String service;

  public RollbackCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("rollback", service);
  }
}
