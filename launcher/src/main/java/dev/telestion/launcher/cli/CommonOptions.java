package dev.telestion.launcher.cli;

import dev.telestion.common.Terminal;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes. */
final class CommonOptions {
  static final String MIXIN = "common";

  /** Each may stand before the command's name. */
  static final List<String> FLAGS = List.of("--verbose", "--help", "-h", "--version", "-V");

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "text, json or journal. Default: text, and journal under systemd.")
  @Nullable LogFormat logFormat;

  @Option(names = "--verbose", description = "Log more, and show whole stack traces.")
  boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  void configureLog(Map<String, String> environment) {
    Log.get()
        .configure(
            logFormat != null ? logFormat : LogFormat.detect(environment),
            verbose,
            Terminal.STDERR.takesEscapeCodes(environment));
  }
}
