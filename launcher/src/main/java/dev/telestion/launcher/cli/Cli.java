package dev.telestion.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.config.Secrets;
import dev.telestion.config.Spelling;
import dev.telestion.config.UserFacingException;
import dev.telestion.launcher.ThisProcess;
import dev.telestion.launcher.log.Colour;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.station.ProcessExit;
import dev.telestion.launcher.station.VertxBoot;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** From the arguments to one command, and from its outcome to an exit code. */
public final class Cli {
  private final Map<String, String> environment;
  private final ProcessExit exit;
  private final PrintStream out =
      new PrintStream(new FileOutputStream(FileDescriptor.out), false, UTF_8);

  public Cli(Map<String, String> environment, ProcessExit exit) {
    this.environment = environment;
    this.exit = exit;
  }

  public int execute(List<String> arguments) {
    try {
      return dispatch(new ArrayList<>(arguments));
    } catch (ParameterException e) {
      Log.get().writeError(explain(e), null);
      return ExitCodes.USAGE;
    } catch (UserFacingException e) {
      Log.get().writeError(String.valueOf(e.getMessage()), e);
      return ExitCodes.of(e);
    } catch (Exception | LinkageError | VirtualMachineError e) {
      String advice =
          Log.get().isVerbose() ? "" : "\nThis is a fault in Telestion. --verbose shows where.";
      Log.get().writeError(e + advice, Log.get().isVerbose() ? e : null);
      return ExitCodes.FAILED;
    }
  }

  private int dispatch(List<String> arguments) throws Exception {
    if (arguments.equals(List.of("--version"))) {
      return printVersion();
    }
    Invocation invocation =
        new Invocation(environment, takeProperties(arguments), out, new VertxBoot(), exit);
    String name = takeCommandName(arguments);
    if (name.equals("run")) {
      var unused = invocation.vertx().get();
    }
    CommonOptions.configureLog(List.of(), environment);
    learnSecrets(invocation.properties());
    // Converters for types that no option has, each of which would load its classes.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    CommandLine tree = Commands.tree(name.isEmpty() ? Commands.NAMES : List.of(name), invocation);
    List<ParseResult> chain = new ArrayList<>();
    ParseResult parsed = tree.parseArgs(complete(tree, name, arguments).toArray(new String[0]));
    for (ParseResult level = parsed; level != null; level = level.subcommand()) {
      chain.add(level);
    }
    CommonOptions.configureLog(chain, environment);
    return run(chain);
  }

  private int run(List<ParseResult> chain) throws Exception {
    CommandLine command = chain.get(chain.size() - 1).commandSpec().commandLine();
    for (ParseResult level : chain) {
      if (level.isUsageHelpRequested()) {
        command.usage(out, Colour.isWanted(Colour.STDOUT, environment) ? Ansi.ON : Ansi.OFF);
        return ExitCodes.OK;
      } else if (level.isVersionHelpRequested()) {
        return printVersion();
      }
    }
    Object action = command.getCommandSpec().userObject();
    if (action instanceof Callable<?> callable) {
      return (Integer) callable.call();
    } else if (action instanceof Runnable runnable) {
      runnable.run();
      return ExitCodes.OK;
    }
    command.usage(System.err, Ansi.OFF);
    return ExitCodes.USAGE;
  }

  /** The arguments for picocli: without the configuration, and with those from the environment. */
  private List<String> complete(CommandLine tree, String name, List<String> arguments) {
    if (name.isEmpty()) {
      return arguments;
    }
    List<String> path = new ArrayList<>(List.of(name));
    CommandLine command = tree.getSubcommands().get(name);
    List<String> rest = new ArrayList<>(arguments);
    for (String argument : arguments) {
      if (command != null && command.getSubcommands().containsKey(argument)) {
        command = command.getSubcommands().get(argument);
        path.add(argument);
        rest.remove(argument);
      }
    }
    CommandLine leaf = Objects.requireNonNull(command);
    if (leaf.getCommand() instanceof Configurable configurable) {
      Map<String, Boolean> takesValue = new HashMap<>();
      for (OptionSpec option : leaf.getCommandSpec().options()) {
        for (String spelling : option.names()) {
          takesValue.put(spelling, option.arity().max() > 0);
        }
      }
      ArgumentSplit split = ArgumentSplit.of(rest, takesValue);
      configurable.launchOptions().assign(split.config());
      rest = split.launcher();
    }
    path.addAll(EnvironmentOptions.missingFrom(rest, leaf.getCommandSpec(), environment));
    path.addAll(rest);
    return path;
  }

  private static Map<String, String> takeProperties(List<String> arguments) {
    Map<String, String> properties = new LinkedHashMap<>();
    for (int i = 0; i < arguments.size() && !arguments.get(i).equals("--"); i++) {
      String argument = arguments.get(i);
      if (argument.startsWith("-D") && argument.length() > 2 && argument.charAt(2) != '=') {
        int equals = (argument + "=").indexOf('=');
        properties.put(
            argument.substring(2, equals),
            argument.substring(Math.min(equals + 1, argument.length())));
        arguments.remove(i--);
      }
    }
    System.getProperties().putAll(properties);
    return properties;
  }

  /** Empty if there is none. */
  private static String takeCommandName(List<String> arguments) {
    if (!arguments.isEmpty() && arguments.get(0).equals("help")) {
      arguments.set(0, "--help");
    }
    for (int i = 0; i < arguments.size(); i++) {
      String argument = arguments.get(i);
      if (Commands.NAMES.contains(argument)) {
        return arguments.remove(i);
      } else if (argument.equals("--log-format")) {
        i++;
      } else if (!CommonOptions.FLAGS.contains(argument) && !argument.startsWith("--log-format=")) {
        String word = argument.split("=", 2)[0];
        throw new UsageException(
            (word.startsWith("-")
                    ? "The command comes before its options, as in: telestion run ID " + word
                    : "Unknown command \""
                        + argument
                        + "\"."
                        + Spelling.suggestion(argument, Commands.NAMES))
                + "\n'telestion --help' lists the commands.");
      }
    }
    return "";
  }

  private void learnSecrets(Map<String, String> properties) {
    List<String> secrets = new ArrayList<>();
    for (Map<String, String> source : List.of(environment, properties)) {
      for (Map.Entry<String, String> entry : source.entrySet()) {
        if (Secrets.isSecretName(entry.getKey())) {
          secrets.add(entry.getValue());
        }
      }
    }
    Log.get().redactor().learn(secrets);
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
    return message + "\nSee '" + command.getCommandSpec().qualifiedName() + " --help'.";
  }

  private int printVersion() {
    out.println("telestion " + ThisProcess.version());
    return ExitCodes.OK;
  }
}
