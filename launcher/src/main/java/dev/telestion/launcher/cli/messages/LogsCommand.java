package dev.telestion.launcher.cli.messages;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.cli.control.ControlOptions;
import dev.telestion.launcher.log.LogHistory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show the latest log lines of a running launcher.")
public final class LogsCommand implements Runnable {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "A service, as status names it. Default: all.")
  @Nullable String service;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on with the lines that follow.")
  boolean follow;

  @Option(
      names = {"-n", "--lines"},
      paramLabel = "N",
      description = "How many past lines. Default: 1000, as many as are kept for each service.")
  int lines = LogHistory.KEPT;

  @Mixin JsonOption output = new JsonOption();
  @Mixin ControlOptions control = new ControlOptions();
  private final Invocation invocation;

  public LogsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    if (lines < 0) {
      throw new UsageException("-n must not be negative.");
    }
    FeedPrinter.print(
        control.launcher(invocation.environment()),
        Report.object(
            "command",
            "logs",
            "service",
            service,
            "lines",
            lines,
            "follow",
            follow,
            "json",
            output.json,
            "colour",
            invocation.wantsColour()),
        "lines",
        answer -> String.valueOf(answer.get("line")));
  }
}
