package dev.telestion.launcher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Folders;
import dev.telestion.common.KeyMaterial;
import dev.telestion.common.UsageException;
import dev.telestion.common.UserFacingException;
import dev.telestion.config.Overrides;
import dev.telestion.config.Secrets;
import dev.telestion.config.Spelling;
import dev.telestion.launcher.cli.common.ExitCodes;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.cli.launch.Configurable;
import dev.telestion.launcher.control.ControlClient;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.vertx.VertxBoot;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** From the arguments to one command, and from its outcome to an exit code. */
public final class Cli {
  private static final Set<String> FOLDER_OPTIONS =
      Set.of("--cache-dir", "--service-path", "--control");

  /** The commands that must start fast, and so try {@link QuickParser} first. */
  static final List<String> PARSED_QUICKLY = List.of("run", "status");

  private final Map<String, String> environment;
  private final ProcessExit exit;
  private final Set<String> warnedOf = new HashSet<>();
  private final PrintStream out =
      new PrintStream(new FileOutputStream(FileDescriptor.out), false, UTF_8);

  public Cli(Map<String, String> environment, ProcessExit exit) {
    this.environment = environment;
    this.exit = exit;
  }

  public int execute(List<String> arguments) {
    try {
      return dispatch(new ArrayList<>(arguments));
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
      Log.get().writeInBackground();
      var unused = invocation.vertx().get();
    }
    if (name.equals("run") || name.equals("status")) {
      ControlClient.prepareInBackground();
    }
    new CommonOptions().configureLog(environment);
    learnSecrets(arguments, invocation.properties());
    Object command =
        PARSED_QUICKLY.contains(name) ? parseQuickly(name, arguments, invocation) : null;
    return command != null
        ? run(command)
        : parseInFullAndRun(new FullParser(name, arguments, invocation), invocation);
  }

  /** Null if it takes picocli. */
  private @Nullable Object parseQuickly(
      String name, List<String> arguments, Invocation invocation) {
    Object command = Commands.create(name, invocation);
    CommonOptions common = new CommonOptions();
    try {
      QuickParser quick = new QuickParser(command, common);
      if (!quick.parse(complete(command, quick.knownOptions(), arguments))) {
        return null;
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
    common.configureLog(environment);
    return command;
  }

  private int parseInFullAndRun(FullParser parser, Invocation invocation) throws Exception {
    Object command = parser.command();
    CommonOptions common =
        parser.parse(complete(command, parser.knownOptions(), parser.arguments()));
    common.configureLog(environment);
    if (common.help) {
      out.print(parser.help(invocation.wantsColour()));
      return ExitCodes.OK;
    } else if (common.version) {
      return printVersion();
    } else if (command instanceof Runnable || command instanceof Callable) {
      return run(command);
    }
    System.err.print(parser.help(/* colour= */ false));
    return ExitCodes.USAGE;
  }

  private static int run(Object command) throws Exception {
    if (command instanceof Callable<?> callable) {
      return (Integer) callable.call();
    }
    ((Runnable) command).run();
    return ExitCodes.OK;
  }

  /** The arguments to parse: without the configuration, and with those from the environment. */
  private List<String> complete(Object command, List<KnownOption> options, List<String> arguments) {
    MisplacedKeys.refuse(arguments, options, environment);
    List<String> own = arguments;
    if (command instanceof Configurable configurable) {
      Map<String, Boolean> takesValue = new HashMap<>();
      for (KnownOption option : options) {
        for (String spelling : option.spellings()) {
          takesValue.put(spelling, option.takesValue());
        }
      }
      ArgumentSplit split = ArgumentSplit.of(arguments, takesValue);
      configurable.launchOptions().assign(split.config());
      own = split.launcher();
    }
    List<String> completed = EnvironmentOptions.missingFrom(own, options, environment);
    completed.addAll(own);
    warnOfTildes(completed, options);
    return completed;
  }

  private void warnOfTildes(List<String> arguments, List<KnownOption> options) {
    for (int i = 0; i < arguments.size(); i++) {
      String[] parts = arguments.get(i).split("=", 2);
      String value =
          parts.length > 1 ? parts[1] : i + 1 < arguments.size() ? arguments.get(i + 1) : "";
      if (FOLDER_OPTIONS.contains(parts[0])
          && options.stream().anyMatch(option -> option.name().equals(parts[0]))
          && warnedOf.add(parts[0])) {
        Folders.tildeWarning(parts[0], value).ifPresent(LoggerFactory.getLogger(Cli.class)::warn);
      }
    }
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

  private void learnSecrets(List<String> arguments, Map<String, String> properties) {
    List<String> secrets = new ArrayList<>();
    List<String> names = new ArrayList<>(arguments);
    names.add(environment.getOrDefault(Overrides.CONFIG_FILE, ""));
    for (String name : names) {
      if (KeyMaterial.isGivenAsName(name)) {
        secrets.add(name);
        // As a path spells it.
        secrets.add(name.replaceAll("/+", "/"));
      }
    }
    for (Map<String, String> source : List.of(environment, properties)) {
      for (Map.Entry<String, String> entry : source.entrySet()) {
        if (Secrets.isSecretName(entry.getKey())) {
          secrets.add(entry.getValue());
        }
      }
    }
    Log.get().redactor().learn(secrets);
  }

  private int printVersion() {
    out.println("telestion " + ThisProcess.version());
    return ExitCodes.OK;
  }
}
