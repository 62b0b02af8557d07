package dev.telestion.launcher.cli;

import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.control.HistoryCommand;
import dev.telestion.launcher.cli.control.ReloadCommand;
import dev.telestion.launcher.cli.control.RestartCommand;
import dev.telestion.launcher.cli.control.RollbackCommand;
import dev.telestion.launcher.cli.control.StartCommand;
import dev.telestion.launcher.cli.control.StatusCommand;
import dev.telestion.launcher.cli.control.StopCommand;
import dev.telestion.launcher.cli.launch.CheckCommand;
import dev.telestion.launcher.cli.launch.ConfigCommand;
import dev.telestion.launcher.cli.launch.FetchCommand;
import dev.telestion.launcher.cli.launch.ListCommand;
import dev.telestion.launcher.cli.launch.RunCommand;
import dev.telestion.launcher.cli.launch.SystemdCommand;
import dev.telestion.launcher.cli.messages.ExportCommand;
import dev.telestion.launcher.cli.messages.LogsCommand;
import dev.telestion.launcher.cli.messages.SendCommand;
import dev.telestion.launcher.cli.messages.TailCommand;
import dev.telestion.launcher.cli.publish.KeygenCommand;
import dev.telestion.launcher.cli.publish.NewCommand;
import dev.telestion.launcher.cli.publish.PackCommand;
import dev.telestion.launcher.cli.publish.SignCommand;
import dev.telestion.launcher.cli.publish.VerifyCommand;
import dev.telestion.launcher.cli.stores.CacheCommand;
import dev.telestion.launcher.cli.stores.TrustCommand;
import dev.telestion.launcher.http.ListenAddress;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.vertx.VertxBoot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.TypeConversionException;

/** The table of commands. Reading a command's annotations is slow, so a start builds only one. */
public final class Commands {
  /** In the order of the help. */
  static final List<String> NAMES =
      List.of(
          "run",
          "check",
          "config",
          "list",
          "systemd",
          "status",
          "start",
          "stop",
          "restart",
          "reload",
          "rollback",
          "logs",
          "history",
          "tail",
          "send",
          "export",
          "fetch",
          "trust",
          "cache",
          "new",
          "pack",
          "keygen",
          "sign",
          "verify",
          "completion");

  private Commands() {}

  static String headingOf(String name) {
    return switch (name) {
      case "run", "check", "config", "list", "systemd" -> "Run a station";
      case "status", "start", "stop", "restart", "reload", "rollback" -> "Control one that runs";
      case "logs", "history", "tail", "send", "export" -> "Look, send and export";
      case "fetch", "trust", "cache" -> "Archives and trust";
      case "completion" -> "Your shell";
      default -> "Write and publish";
    };
  }

  /** A {@code Runnable}, or a {@code Callable} that gives the exit code. */
  static Object create(String name, Invocation invocation) {
    return switch (name) {
      case "run" -> new RunCommand(invocation);
      case "check" -> new CheckCommand(invocation);
      case "config" -> new ConfigCommand(invocation);
      case "list" -> new ListCommand(invocation);
      case "fetch" -> new FetchCommand(invocation);
      case "pack" -> new PackCommand(invocation);
      case "keygen" -> new KeygenCommand(invocation);
      case "sign" -> new SignCommand(invocation);
      case "verify" -> new VerifyCommand(invocation);
      case "trust" -> TrustCommand.tree(invocation);
      case "cache" -> CacheCommand.tree(invocation);
      case "status" -> new StatusCommand(invocation);
      case "start" -> new StartCommand(invocation);
      case "stop" -> new StopCommand(invocation);
      case "restart" -> new RestartCommand(invocation);
      case "reload" -> new ReloadCommand(invocation);
      case "rollback" -> new RollbackCommand(invocation);
      case "logs" -> new LogsCommand(invocation);
      case "history" -> new HistoryCommand(invocation);
      case "tail" -> new TailCommand(invocation);
      case "send" -> new SendCommand(invocation);
      case "export" -> new ExportCommand();
      case "systemd" -> new SystemdCommand(invocation);
      case "new" -> new NewCommand(invocation);
      case "completion" -> new CompletionCommand(invocation);
      default -> throw new IllegalArgumentException(name);
    };
  }

  /** The top command with the named ones below it, each with the common options. */
  static CommandLine tree(List<String> names, Invocation invocation) {
    CommandSpec top =
        CommandSpec.create().name("telestion").version("telestion " + ThisProcess.version());
    top.usageMessage()
        .description("Runs ground station services from JSON descriptors and signed archives.")
        .footer(
            "%nTry:  telestion run service:ground-station --dev",
            "Help on one command:  telestion COMMAND --help");
    CommandLine tree = new CommandLine(top);
    for (String name : names) {
      tree.addSubcommand(name, create(name, invocation));
    }
    addCommonOptions(tree);
    return tree.registerConverter(Duration.class, text -> convert(text, Quantities::duration))
        .registerConverter(ListenAddress.class, text -> convert(text, ListenAddress::parse))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setPosixClusteredShortOptionsAllowed(false)
        .setOverwrittenOptionsAllowed(true)
        .setUsageHelpAutoWidth(true);
  }

  private static void addCommonOptions(CommandLine command) {
    command.addMixin(CommonOptions.MIXIN, new CommonOptions());

    command.getSubcommands().values().forEach(subcommand -> addCommonOptions(subcommand));
  }

  private static <T> T convert(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  /** Every command with its options, to be described rather than run. */
  public static CommandLine reference() {
    return tree(
        NAMES, new Invocation(Map.of(), Map.of(), System.out, new VertxBoot(), new ProcessExit()));
  }

  /** One script serves bash and zsh, where it loads that shell's emulation of bash. */
  public static String completion() {
    return AutoComplete.bash("telestion", reference());
  }
}
