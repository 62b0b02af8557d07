package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.systemd.UnitBuilder;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Print a hardened systemd unit that runs ID with these options.",
    footer = Configurable.CONFIG_HELP)
final class SystemdCommand implements Callable<Integer>, Configurable {
  private static final Logger LOG = LoggerFactory.getLogger(SystemdCommand.class);

  @Parameters(paramLabel = "ID", description = ID_HELP)
  String identifier = "";

  @Mixin LaunchOptions options = new LaunchOptions();

  @Spec @Nullable CommandSpec spec;

  private final Invocation invocation;

  SystemdCommand(Invocation invocation) {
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
    }
    // Writing a unit makes no request.
    options.archives.offline = true;
    try (Plan plan = options.plan(identifier, ResolveRequest.Scrutiny.SURVEY, invocation)) {
      UnitBuilder unit =
          new ShellToUnit(identifier, options, invocation, plan)
              .carryOver(Objects.requireNonNull(spec).commandLine().getParseResult());
      unit.sandbox().read(ThisProcess.installation());
      invocation.out().print(unit.build(program()).text());
      unit.preconditions().forEach(step -> LOG.warn("{}", step));
    }
    return ExitCodes.OK;
  }

  private static Path program() throws IOException {
    Path script = ThisProcess.installation().resolve("bin/telestion").toAbsolutePath();
    Path packaged = Path.of("/usr/bin/telestion");
    return Files.exists(packaged) && Files.isSameFile(packaged, script) ? packaged : script;
  }
}
