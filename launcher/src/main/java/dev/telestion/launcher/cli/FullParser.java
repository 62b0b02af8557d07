package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.cli.launch.Configurable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses the arguments of one command with picocli, which also has its help. */
final class FullParser {
  private final CommandLine tree;
  private final CommandLine command;
  private final List<String> path = new ArrayList<>();
  private final List<String> arguments;

  /** Without a name, it is the top command. */
  FullParser(String name, List<String> rest, Invocation invocation) {
    // Converters for types that no option has, each of which would load its classes.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    tree = Commands.tree(name.isEmpty() ? Commands.NAMES : List.of(name), invocation);
    arguments = new ArrayList<>(rest);
    CommandLine found = tree;
    if (!name.isEmpty()) {
      path.add(name);
      found = Objects.requireNonNull(tree.getSubcommands().get(name));
    }
    for (String argument : rest) {
      CommandLine subcommand = found.getSubcommands().get(argument);
      if (subcommand != null) {
        found = subcommand;
        path.add(argument);
        arguments.remove(argument);
      }
    }
    command = found;
  }

  Object command() {
    return Objects.requireNonNullElse(command.getCommandSpec().userObject(), command);
  }

  /** Those after the names of the command and its subcommand. */
  List<String> arguments() {
    return arguments;
  }

  List<KnownOption> knownOptions() {
    return command.getCommandSpec().options().stream().map(KnownOption::of).toList();
  }

  CommonOptions parse(List<String> completed) {
    List<String> line = new ArrayList<>(path);
    line.addAll(completed);
    try {
      tree.parseArgs(line.toArray(new String[0]));
    } catch (ParameterException e) {
      throw new UsageException(explain(e));
    }
    return (CommonOptions) Objects.requireNonNull(command.getMixins().get(CommonOptions.MIXIN));
  }

  String help(boolean colour) {
    return new HelpText(command.getCommandSpec(), colour).render();
  }

  private static String explain(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    String message = String.valueOf(mistake.getMessage());
    if (mistake instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      // Whatever follows may be the value of a mistyped option, and so a secret.
      String first = unmatched.getUnmatched().get(0).split("=", 2)[0];
      if (first.startsWith("-")) {
        message =
            "Unknown option "
                + first
                + "."
                + Spelling.suggestion(first, command.getCommandSpec().optionsMap().keySet());
      } else if (command.getSubcommands().isEmpty()) {
        message = "There is one argument too many. If a value holds a space, put it in quotes.";
      } else {
        message =
            "Unknown command \""
                + first
                + "\"."
                + Spelling.suggestion(first, command.getSubcommands().keySet());
      }
    }
    if (mistake instanceof MissingParameterException missing
        && missing.getMissing().stream().anyMatch(ArgSpec::isPositional)
        && command.getCommandSpec().userObject() instanceof Configurable configurable
        && !configurable.launchOptions().assignments().isEmpty()) {
      message +=
          ". Put it first: an option that is not the launcher's takes the next word as its value.";
    }
    return message + "\nSee '" + command.getCommandSpec().qualifiedName() + " --help'.";
  }
}
