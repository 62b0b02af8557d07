package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.config.Assignment;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.plan.StationKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A command line, split into what is the launcher's and what is configuration.
 *
 * @param launcher its options with their values, and the identifier
 */
record ArgumentSplit(List<String> launcher, List<Assignment> config) {
  private static final List<String> SAFEGUARDS =
      List.of("--trust", "--validation-policy", "--offline", "--keyserver", "--ca-cert");

  /**
   * Splits the arguments after the command's name.
   *
   * @param takesValue for each name of a launcher option, whether a value follows it
   */
  static ArgumentSplit of(List<String> arguments, Map<String, Boolean> takesValue) {
    ArgumentSplit split = new ArgumentSplit(new ArrayList<>(), new ArrayList<>());
    boolean configOnly = false;
    for (int i = 0; i < arguments.size(); i++) {
      String argument = arguments.get(i);
      String next = i + 1 < arguments.size() ? arguments.get(i + 1) : null;
      int equals = argument.indexOf('=');
      Boolean known =
          configOnly ? null : takesValue.get(equals < 0 ? argument : argument.substring(0, equals));
      if (argument.equals("--")) {
        configOnly = true;
      } else if (known != null && !isAlsoConfig(argument)) {
        split.launcher.add(argument);
        if (known && equals < 0 && next != null && !next.startsWith("--")) {
          split.launcher.add(arguments.get(++i));
        }
      } else if (argument.startsWith("-----BEGIN")) {
        throw new UsageException(
            "An argument is the text of a key or certificate, which is not shown here.\nIf it is a value, write --KEY=VALUE, or better give it in the environment or in a file.");
      } else if (argument.startsWith("--")) {
        Assignment assignment = Assignment.parse(argument);
        if (!configOnly) {
          refuseMistypedSafeguard(assignment);
        }
        if (assignment.text() == null && next != null && Assignment.isValue(next)) {
          assignment = assignment.withText(arguments.get(++i));
        } else if (assignment.text() == null
            && next != null
            && !next.startsWith("--")
            && (configOnly || !takesValue.containsKey(next.split("=", 2)[0]))) {
          throw new UsageException(
              "A value that starts with a dash needs an equals sign: " + assignment + "=VALUE.");
        }
        split.config.add(assignment);
        if (known != null && assignment.text() != null && !assignment.text().isEmpty()) {
          split.launcher.add(assignment.toArgument());
        }
      } else if (configOnly) {
        throw new UsageException(
            "Only --KEY VALUE may follow \"--\". Put the identifier before it.");
      } else {
        split.launcher.add(argument);
      }
    }
    return split;
  }

  private static void refuseMistypedSafeguard(Assignment assignment) {
    for (String safeguard : SAFEGUARDS) {
      if (Spelling.withinOneTypo(assignment.toString(), safeguard)) {
        throw new UsageException(
            "Unknown option %s. Did you mean %s?\nIf it is a configuration key, put it after \"--\": -- %s VALUE"
                .formatted(assignment, safeguard, assignment));
      }
    }
  }

  private static boolean isAlsoConfig(String argument) {
    return argument.startsWith("--")
        && StationKeys.ALSO_OPTIONS.contains(Assignment.parse(argument).key());
  }
}
