package dev.telestion.launcher.cli.launch;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.ExitCodes;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.station.LaunchSettings;
import dev.telestion.launcher.systemd.ShellToUnit;
import dev.telestion.launcher.systemd.UnitBuilder;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Print a hardened systemd unit that runs ID with these options.",
    footer = Configurable.CONFIG_HELP)
public final class SystemdCommand implements Callable<Integer>, Configurable {
  private static final Logger LOG = LoggerFactory.getLogger(SystemdCommand.class);

  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  @Mixin LaunchOptions options = new LaunchOptions();

  @Spec @Nullable CommandSpec spec;

  private final Invocation invocation;

  public SystemdCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public LaunchOptions launchOptions() {
    return options;
  }

  @Override
  public Integer call() throws IOException {
    if (options.control != null) {
      throw new UsageException("The unit has its own control socket. Leave out --control.");
    } else if (options.updates.retry) {
      throw new UsageException(
          "A unit would retry a failed version at every boot. Leave out --retry, and use 'telestion reload --retry'.");
    }
    // Writing a unit downloads no archive.
    LaunchSettings settings = options.settings(invocation).withoutDownloads();
    try (Plan plan =
        settings.plan(
            Identifier.parse(identifier), ResolveRequest.Purpose.SURVEY, invocation.vertx())) {
      UnitBuilder unit =
          new ShellToUnit(identifier, settings, plan)
              .carryOver(givenOptions(), invocation.properties());
      unit.sandbox().read(ThisProcess.installation());
      invocation.out().print(unit.build(program()).text());
      unit.preconditions().forEach(step -> LOG.warn("{}", step));
    }
    return ExitCodes.OK;
  }

  private List<ShellToUnit.GivenOption> givenOptions() {
    List<ShellToUnit.GivenOption> given = new ArrayList<>();
    for (OptionSpec option :
        Objects.requireNonNull(spec).commandLine().getParseResult().matchedOptionsSet()) {
      KnownOption known = KnownOption.of(option);
      if (known.takesValue() || !option.stringValues().contains("false")) {
        given.add(
            new ShellToUnit.GivenOption(
                known.name(),
                known.variable(),
                known.takesValue() ? option.stringValues() : List.of()));
      }
    }
    return given;
  }

  private static Path program() throws IOException {
    Path script = ThisProcess.installation().resolve("bin/telestion").toAbsolutePath();
    Path packaged = Path.of("/usr/bin/telestion");
    return Files.exists(packaged) && Files.isSameFile(packaged, script) ? packaged : script;
  }
}
