package dev.telestion.launcher.cli;

import picocli.CommandLine.Command;

@Command(description = "Read descriptors and config anew, and restart what has changed.")
final class ReloadCommand extends ControlCommand {

  ReloadCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send("reload", null);
  }
}
