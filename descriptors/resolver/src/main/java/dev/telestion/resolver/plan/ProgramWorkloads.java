package dev.telestion.resolver.plan;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Folders;
import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.ExecSettings;
import dev.telestion.resolver.model.Readiness;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** Makes the workloads that run as child processes. */
final class ProgramWorkloads {

  private final ServicePath servicePath;
  private final Map<String, String> environment;
  private final InputFiles inputs;

  ProgramWorkloads(ServicePath servicePath, Map<String, String> environment, InputFiles inputs) {
    this.servicePath = servicePath;
    this.environment = environment;
    this.inputs = inputs;
  }

  Workload.Exec workload(
      String name, LookupScope scope, DescriptorChain chain, Consumer<String> warnings) {
    ExecSettings settings = chain.exec();
    SharedArchive archive = scope.archive();
    Path program = runnable(name, scope, settings);
    Path workingDir = workingDir(scope, chain).toAbsolutePath();
    List<String> args = Objects.requireNonNullElse(settings.args(), List.of());
    List<String> command = new ArrayList<>(List.of(program.toString()));
    command.addAll(args);

    StringBuilder version = new StringBuilder(archive == null ? "" : archive.get().sha256());
    version.append(isUnpacked(program, scope) ? name : inputs.add(program));
    List<Path> files = new ArrayList<>(List.of(program));
    for (String argument : archive == null ? args : List.<String>of()) {
      if (ProgramScripts.isScript(workingDir.resolve(argument))) {
        files.add(workingDir.resolve(argument));
        version.append(inputs.add(workingDir.resolve(argument)));
      }
    }

    List<ProgramFormat.Doubt> doubts = new ArrayList<>();
    ProgramFormat.doubtAbout(program, name).ifPresent(doubts::add);
    misplacedScript(chain, workingDir).ifPresent(doubts::add);
    doubts.stream()
        .filter(ProgramFormat.Doubt::isMistake)
        .map(ProgramFormat.Doubt::text)
        .forEach(warnings);
    return new Workload.Exec(
        version.toString(),
        List.copyOf(command),
        environment,
        settings,
        workingDir,
        archive,
        probes(chain, scope, workingDir),
        archive == null ? ProgramScripts.of(files) : ProgramScripts.NONE,
        doubts.stream().map(ProgramFormat.Doubt::text).toList());
  }

  private Path runnable(String name, LookupScope scope, ExecSettings settings) {
    Path program = find(name, scope, settings).toAbsolutePath();
    // Many zip tools store no permissions.
    if (!Files.isExecutable(program)
        && !(isUnpacked(program, scope) && program.toFile().setExecutable(true))) {
      throw new StartException(program + " is not executable. Run chmod +x on it.");
    }
    if (!Files.isExecutable(program)) {
      throw new StartException(
          "%s cannot be run from the cache, whose file system is mounted noexec.\nChoose another --cache-dir, or name an interpreter: \"main\": \"exec:sh\", \"args\": [\"%s\"]."
              .formatted(name, name));
    }
    ProgramFormat.requireInterpreter(program);
    return program;
  }

  private static boolean isUnpacked(Path program, LookupScope scope) {
    return scope.archive() != null
        && program.startsWith(scope.archive().get().unpacked().toAbsolutePath());
  }

  /** A probe's program is looked for in the working folder, and then like that of a main. */
  private Map<String, Path> probes(DescriptorChain chain, LookupScope scope, Path workingDir) {
    ExecSettings settings = chain.exec();
    Map<String, Path> probes = new HashMap<>();
    for (String field : List.of("ready", "health")) {
      DescriptorChain.Step step = chain.stepThatSets(field);
      for (Object sign :
          settings.byField().get(field) instanceof List<?> signs ? signs : List.of()) {
        if (sign instanceof Readiness.Exec probe && step != null) {
          String name = probe.command().get(0);
          boolean isInWorkingDir =
              name.contains("/") && Files.isRegularFile(workingDir.resolve(name));
          probes.put(
              name,
              isInWorkingDir
                  ? runnable(workingDir.resolve(name).toString(), scope, settings)
                  : runnable(name, step.scope(), settings));
        }
      }
    }
    return probes;
  }

  /** Arguments are the program's to read, so they start at its working folder, unlike a main. */
  private static Optional<ProgramFormat.Doubt> misplacedScript(
      DescriptorChain chain, Path workingDir) {
    DescriptorChain.Step step = chain.stepThatSets("args");
    if (step == null || step.scope().folder() == null) {
      return Optional.empty();
    }
    SharedArchive archive = step.scope().archive();
    Path beside =
        (archive == null ? Path.of("") : archive.get().unpacked()).resolve(step.scope().folder());
    return requireNonNull(step.exec().args()).stream()
        .filter(
            argument ->
                !Files.exists(workingDir.resolve(argument))
                    && ProgramScripts.isScript(beside.resolve(argument)))
        .findFirst()
        .map(
            script ->
                new ProgramFormat.Doubt(
                    "%s: %s lies beside the descriptor, and not in the program's working folder. Add \"workingDir\": \".\" to run it there."
                        .formatted(step.descriptor().place(), script),
                    true));
  }

  private Path find(String name, LookupScope scope, ExecSettings settings) {
    Optional<Path> local = scope.find(name, servicePath).filter(Files::isRegularFile);
    if (local.isPresent() && (name.contains("/") || scope.archive() != null)) {
      return local.get();
    }
    String path =
        settings.env().getOrDefault("PATH", environment.getOrDefault("PATH", "/usr/bin:/bin"));
    for (String folder : name.contains("/") ? new String[0] : path.split(File.pathSeparator, -1)) {
      Path program = Path.of(folder).resolve(name);
      if (!folder.isEmpty() && Files.isRegularFile(program) && Files.isExecutable(program)) {
        return program;
      }
    }
    String hint =
        local.isPresent()
            ? "Write exec:./" + name + " for the file of that name."
            : name.contains(" ")
                ? "No shell is involved: put its arguments in \"args\"."
                : "Install it, or give its path.";
    throw new StartException(
        "There is no program \""
            + name
            + "\""
            + (name.contains("/") ? "" : " on the PATH")
            + ". "
            + hint);
  }

  // A script without its interpreter would seem to start, and then fail at every restart.

  private Path workingDir(LookupScope scope, DescriptorChain chain) {
    for (DescriptorChain.Step step : chain.steps()) {
      String name = step.exec().workingDir();
      if (name != null && chain.isOwn(step)) {
        return step.scope()
            .find(name, servicePath)
            .filter(Files::isDirectory)
            .orElseThrow(
                () ->
                    new BadInputException(
                        step.descriptor().place()
                            + ": the workingDir "
                            + name
                            + " is not a folder."
                            + Folders.tildeWarning("It", name)
                                .map(tilde -> " " + tilde)
                                .orElse("")));
      }
    }
    return scope.archive() == null ? Path.of("") : scope.archive().get().unpacked();
  }
}
