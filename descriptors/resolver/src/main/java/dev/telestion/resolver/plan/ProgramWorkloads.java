package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.common.StartException;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.ExecSettings;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** Makes the workloads that run as child processes. */
final class ProgramWorkloads {
  private static final Pattern SCRIPT_NAME =
      Pattern.compile(
          "(?i).*\\.(pyz?|sh|bash|[cm]?js|ts|rb|pl|lua|php|r|jl|tcl|awk|jar|java|groovy)");

  private final ServicePath servicePath;
  private final Map<String, String> environment;
  private final InputFiles inputs;

  ProgramWorkloads(ServicePath servicePath, Map<String, String> environment, InputFiles inputs) {
    this.servicePath = servicePath;
    this.environment = environment;
    this.inputs = inputs;
  }

  Workload.Exec workload(String name, LookupScope scope, DescriptorChain chain) {
    ExecSettings settings = chain.exec();
    SharedArchive archive = scope.archive();
    Path program = find(name, scope, settings).toAbsolutePath();
    boolean unpacked =
        archive != null && program.startsWith(archive.get().unpacked().toAbsolutePath());
    // Many zip tools store no permissions.
    if (!Files.isExecutable(program) && !(unpacked && program.toFile().setExecutable(true))) {
      throw new StartException(program + " is not executable. Run chmod +x on it.");
    }
    if (!Files.isExecutable(program)) {
      throw new StartException(
          "%s cannot be run from the cache, whose file system is mounted noexec.\nChoose another --cache-dir, or name an interpreter: \"main\": \"exec:sh\", \"args\": [\"%s\"]."
              .formatted(name, name));
    }
    checkInterpreter(program);
    List<String> command = new ArrayList<>(List.of(program.toString()));
    command.addAll(Objects.requireNonNullElse(settings.args(), List.of()));
    String version =
        (archive == null ? "" : archive.get().sha256()) + (unpacked ? name : inputs.add(program));
    Path workingDir = workingDir(scope, chain);
    String scripts =
        archive == null ? stampsOfScripts(command.subList(1, command.size()), workingDir) : "";
    return new Workload.Exec(
        version + scripts,
        List.copyOf(command),
        environment,
        settings,
        workingDir.toAbsolutePath(),
        archive);
  }

  /** Only scripts count as code. Any other file may be one that the program writes. */
  private String stampsOfScripts(List<String> arguments, Path workingDir) {
    StringBuilder stamps = new StringBuilder();
    for (String argument : arguments) {
      Path file = workingDir.resolve(argument);
      if (Files.isRegularFile(file)
          && (SCRIPT_NAME.matcher(argument).matches() || headOf(file).startsWith("#!"))) {
        stamps.append(inputs.add(file));
      }
    }
    return stamps.toString();
  }

  private static String headOf(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(256), StandardCharsets.UTF_8);
    } catch (IOException executableOnly) {
      return "";
    }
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

  private static void checkInterpreter(Path program) {
    String firstLine = headOf(program).split("\n", 2)[0];
    if (!firstLine.startsWith("#!") || firstLine.indexOf(0) >= 0) {
      return;
    }
    if (firstLine.endsWith("\r")) {
      throw new StartException(program + " has Windows line ends. Save it with LF line ends.");
    }
    String interpreter = firstLine.substring(2).strip().split("\\s", 2)[0];
    if (interpreter.startsWith("/") && !new File(interpreter).canExecute()) {
      throw new StartException(program + " needs " + interpreter + ", which is not installed.");
    }
  }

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
                            + " is not a folder."));
      }
    }
    return scope.archive() == null ? Path.of("") : scope.archive().get().unpacked();
  }
}
