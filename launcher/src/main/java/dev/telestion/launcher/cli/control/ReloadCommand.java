package dev.telestion.launcher.cli.control;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Read descriptors and config anew, and restart what has changed.")
public final class ReloadCommand extends ControlCommand {

  @Option(
      names = "--wait",
      description = "Return at the end of the trial, with 1 if the station went back.")
  boolean awaitTrial;

  @Option(names = "--retry", description = "Give a version that is passed over another try.")
  boolean retry;

  public ReloadCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    send(Report.object("command", "reload", "wait", awaitTrial, "retry", retry));
  }
}
