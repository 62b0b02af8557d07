package dev.telestion.deploy.program;

import dev.telestion.common.Failures;
import dev.telestion.resolver.model.Readiness;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs the commands of a program's probes, in its folder and with its environment. */
record ProbeCommands(String member, ProgramFiles files, Map<String, String> environment) {
  private static final int LONGEST_LINE = 1024;
  private static final int POLL_MILLIS = 20;

  /**
   * Why the probe has not passed, or null if it has. The command is killed once it is no longer
   * awaited.
   */
  @Nullable String failureOf(Readiness.Exec probe, BooleanSupplier awaited) {
    ProcessBuilder builder =
        new ProcessBuilder(Reaper.inOwnSession(files.commandOf(probe)))
            .directory(files.workingDir().toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true);
    builder.environment().clear();
    builder.environment().putAll(environment);
    try {
      Process process = builder.start();
      OutputLines lines = new OutputLines(LONGEST_LINE, line -> {});
      OutputReader reader = new OutputReader(process.getInputStream(), member, lines);
      while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        if (!awaited.getAsBoolean()) {
          List<ProcessHandle> descendants = process.descendants().toList();
          process.toHandle().destroyForcibly();
          descendants.forEach(ProcessHandle::destroyForcibly);
          return "it has not ended in time";
        }
      }
      if (process.exitValue() == 0) {
        return null;
      }
      reader.awaitEnd(Duration.ofMillis(200));
      return "it exited with code " + process.exitValue() + lines.lastWords();
    } catch (IOException e) {
      return Failures.reason(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return "it was interrupted";
    }
  }
}
