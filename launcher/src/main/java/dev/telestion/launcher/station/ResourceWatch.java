package dev.telestion.launcher.station;

import dev.telestion.common.Failures;
import dev.telestion.common.Patrol;
import dev.telestion.launcher.process.ProcessExit;
import java.io.FileInputStream;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends a process that can no longer work, so that whatever runs it can start it again. */
public final class ResourceWatch {
  private static final Logger LOG = LoggerFactory.getLogger(ResourceWatch.class);
  private static final int SECONDS_WITHOUT_FILES = 10;

  private final ProcessExit exit;
  private int secondsWithoutFiles;

  public ResourceWatch(ProcessExit exit) {
    this.exit = exit;
    Patrol.add(this::lookAtFiles);
  }

  /**
   * A full heap ends the JVM by a flag of the start script. That covers no other kind of memory.
   */
  public void check(Throwable uncaught) {
    if (uncaught instanceof OutOfMemoryError
        && String.valueOf(uncaught.getMessage()).matches("(?is).*(direct|native thread).*")) {
      LOG.error(
          "The process is out of memory or threads, and ends. If a service leaks them, give it \"process\": true, and the leak costs only that service.");
      exit.atOnce(1);
    }
  }

  private Patrol.Finding lookAtFiles() {
    secondsWithoutFiles = isOutOfFiles() ? secondsWithoutFiles + 1 : 0;
    if (secondsWithoutFiles == 1) {
      LOG.error("Too many open files. {}", Failures.OUT_OF_FILES);
    } else if (secondsWithoutFiles == SECONDS_WITHOUT_FILES) {
      LOG.error("No file could be opened for {} s, so the process ends.", SECONDS_WITHOUT_FILES);
      exit.atOnce(1);
    }
    return secondsWithoutFiles == 0 ? Patrol.Finding.CALM : Patrol.Finding.DOUBT;
  }

  private static boolean isOutOfFiles() {
    try {
      new FileInputStream("/dev/null").close();
      return false;
    } catch (IOException e) {
      return Failures.isOutOfFiles(e);
    }
  }
}
