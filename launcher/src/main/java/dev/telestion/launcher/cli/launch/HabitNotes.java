package dev.telestion.launcher.cli.launch;

import dev.telestion.launcher.log.LogLevels;
import java.util.Set;
import org.slf4j.LoggerFactory;

/**
 * Notes on arguments that reach the service as they are, but were likely meant for the launcher.
 */
final class HabitNotes {
  private HabitNotes() {}

  static void log(LaunchOptions options, Set<String> properties) {
    for (String property : properties) {
      if (property.startsWith("vertx.deployment.options.")) {
        note(
            "-D"
                + property
                + " is for 'vertx run', and sets no option here. Use \"options\" in the descriptor, or --instances and --worker.");
      } else if (property.startsWith("vertx.options.")) {
        note(
            "-D"
                + property
                + " is for 'vertx run', and sets no option here. Use --options, with a file or JSON.");
      }
    }
    if (options.assignments().stream()
        .anyMatch(assignment -> assignment.key().equals("redeploy"))) {
      note("--redeploy is for 'vertx run', and here only a configuration key. Use --watch.");
    }
    if (!options.logLevel.stream().allMatch(LogLevels::isSetting)) {
      note(
          "--log-level takes [NAME=]LEVEL, with trace, debug, info, warn or error. Any other value is only a configuration key.");
    }
  }

  private static void note(String text) {
    LoggerFactory.getLogger(HabitNotes.class).warn("{}", text);
  }
}
