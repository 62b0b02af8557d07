package dev.telestion.launcher.cli.messages;

import dev.telestion.common.ServiceFailure;
import dev.telestion.common.UsageException;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.cli.control.ControlOptions;
import dev.telestion.launcher.log.PlainText;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show the messages to an event-bus address as they come.")
public final class TailCommand implements Runnable {
  @Parameters(paramLabel = "ADDRESS", description = "An event-bus address, such as tm.")
  String address = "";

  @Option(names = "--count", paramLabel = "N", description = "End after this many messages.")
  @Nullable Integer count;

  @Mixin JsonOption output = new JsonOption();
  @Mixin ControlOptions control = new ControlOptions();
  private final Invocation invocation;
  private long shown;

  public TailCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    if (count != null && count < 1) {
      throw new UsageException("--count must be 1 or more.");
    }
    FeedPrinter.print(
        control.launcher(invocation.environment()),
        Report.object("command", "tail", "address", address, "count", count),
        "messages",
        this::render);
    if (count != null && shown < count) {
      throw new ServiceFailure("It ended after " + shown + " of " + count + " messages.");
    }
  }

  private String render(Map<String, @Nullable Object> message) {
    if (message.containsKey("listening")) {
      System.err.println(PlainText.line("Listening on " + address + "."));
      return "";
    }
    shown++;
    return (output.json
            ? PlainText.line(JsonOutput.compact(message))
            : message.get("time")
                + (message.containsKey("hex") ? "  hex " : "  ")
                + FeedPrinter.bodyOf(message))
        + "\n";
  }
}
