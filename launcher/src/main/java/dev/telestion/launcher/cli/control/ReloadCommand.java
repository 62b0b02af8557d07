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

  @Option(
      names = "--dry-run",
      description = "Fetch and check all, say what would change and why, and change nothing.")
  boolean dryRun;

  public ReloadCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    // A command of its own, since an older launcher would pass over a flag and really reload.
    send(
        Report.object(
            "command", dryRun ? "reload --dry-run" : "reload", "wait", awaitTrial, "retry", retry));
  }
}
