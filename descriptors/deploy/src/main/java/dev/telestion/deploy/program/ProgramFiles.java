package dev.telestion.deploy.program;

import dev.telestion.archives.Archive;
import dev.telestion.common.Folders;
import dev.telestion.resolver.plan.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one start of a program runs. From an archive, that is a copy of its own, so that nothing it
 * writes changes what a later start runs.
 */
record ProgramFiles(List<String> command, Path workingDir, @Nullable Path copy)
    implements AutoCloseable {
  static ProgramFiles of(Workload.Exec workload) {
    if (workload.archive() == null) {
      // The launcher's own working folder may have been removed since it started.
      boolean lost =
          workload.settings().workingDir() == null && !Files.isDirectory(workload.workingDir());
      return new ProgramFiles(
          workload.command(), lost ? Path.of("/") : workload.workingDir(), null);
    }
    Archive archive = workload.archive().get();
    Path original = archive.unpacked();
    Path copy = archive.unpackAnew();
    List<String> command = new ArrayList<>(workload.command());
    Path program = Path.of(command.get(0));
    if (program.startsWith(original)) {
      program = moved(program, original, copy);
      // Many zip tools store no permissions.
      program.toFile().setExecutable(true);
      command.set(0, program.toString());
    }
    return new ProgramFiles(command, moved(workload.workingDir(), original, copy), copy);
  }

  private static Path moved(Path path, Path from, Path to) {
    return path.startsWith(from) ? to.resolve(from.relativize(path)) : path;
  }

  @Override
  public void close() {
    try {
      if (copy != null) {
        Folders.delete(copy);
      }
    } catch (IOException e) {
      // What is left goes when the archive is closed.
    }
  }
}
