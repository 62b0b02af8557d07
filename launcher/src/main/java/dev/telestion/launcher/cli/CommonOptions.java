package dev.telestion.launcher.cli;

import dev.telestion.launcher.log.Colour;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The options that every command takes. */
final class CommonOptions {
  private static final String VERBOSE = "--verbose";
  private static final String LOG_FORMAT = "--log-format";

  /** Each may stand before the command's name. */
  static final List<String> FLAGS = List.of(VERBOSE, "--help", "-h", "--version", "-V");

  private CommonOptions() {}

  static void addTo(CommandSpec command) {
    command.addOption(
        OptionSpec.builder(LOG_FORMAT)
            .paramLabel("FORMAT")
            .type(LogFormat.class)
            .description("text, json or journal. Default: text, and journal under systemd.")
            .build());
    command.addOption(
        OptionSpec.builder(VERBOSE).description("Log more, and show whole stack traces.").build());
    command.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
    command.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
  }

  static void configureLog(List<ParseResult> commands, Map<String, String> environment) {
    LogFormat format = LogFormat.detect(environment);
    boolean verbose = false;
    for (ParseResult command : commands) {
      format = command.matchedOptionValue(LOG_FORMAT, format);
      verbose = command.matchedOptionValue(VERBOSE, verbose);
    }
    Log.get().configure(format, verbose, Colour.isWanted(Colour.STDERR, environment));
  }
}
