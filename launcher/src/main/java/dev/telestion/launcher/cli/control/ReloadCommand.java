package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine.Command;

@Command(description = "Read descriptors and config anew, and restart what has changed.")
public final class ReloadCommand extends ControlCommand {

  public ReloadCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("reload", null);
  }
}
