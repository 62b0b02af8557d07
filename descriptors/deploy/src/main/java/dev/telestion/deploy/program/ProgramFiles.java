package dev.telestion.deploy.program;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.WorkingCopy;
import dev.telestion.resolver.model.Readiness;
import dev.telestion.resolver.plan.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one start of a program runs. From an archive, that is a copy of its own, so that nothing it
 * writes changes what a later start runs.
 */
record ProgramFiles(Workload.Exec workload, @Nullable WorkingCopy copy) implements AutoCloseable {
  static ProgramFiles of(Workload.Exec workload) {
    return new ProgramFiles(
        workload, workload.archive() == null ? null : workload.archive().get().workingCopy());
  }

  List<String> command() {
    return command(Path.of(workload.command().get(0)), workload.command());
  }

  List<String> commandOf(Readiness.Exec probe) {
    return command(requireNonNull(workload.probes().get(probe.command().get(0))), probe.command());
  }

  Path workingDir() {
    // The launcher's own working folder may have been removed since it started.
    boolean lost =
        copy == null
            && workload.settings().workingDir() == null
            && !Files.isDirectory(workload.workingDir());
    return lost ? Path.of("/") : inCopy(workload.workingDir());
  }

  private List<String> command(Path program, List<String> words) {
    Path own = inCopy(program);
    if (!own.equals(program)) {
      // Many zip tools store no permissions.
      own.toFile().setExecutable(true);
    }
    List<String> command = new ArrayList<>(words);
    command.set(0, own.toString());
    return command;
  }

  private Path inCopy(Path path) {
    if (copy == null) {
      return path;
    }
    Path original = requireNonNull(workload.archive()).get().unpacked();
    return path.startsWith(original) ? copy.folder().resolve(original.relativize(path)) : path;
  }

  @Override
  public void close() {
    if (copy != null) {
      copy.close();
    }
  }
}
