package dev.telestion.deploy.program;

import dev.telestion.bus.ServiceHost;
import dev.telestion.common.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Reads one of a child's outputs to its end, on a thread of its own. */
public final class OutputReader {
  public interface Task {
    void read(InputStream output) throws IOException, InterruptedException;
  }

  private final Thread thread;

  public OutputReader(InputStream output, String name, Task task) {
    thread =
        Threads.start(
            "exec-output",
            () -> {
              MDC.put(ServiceHost.MDC_KEY, name);
              // When a child exits, the JDK takes this lock and closes the pipe, on which a
              // descendant may still write.
              synchronized (output) {
                try {
                  task.read(output);
                } catch (IOException | InterruptedException e) {
                  LoggerFactory.getLogger(OutputReader.class)
                      .debug("Its output was closed: {}", e.getMessage());
                }
              }
            });
  }

  /** Waits no longer than that, since a descendant may keep the pipe open. */
  public void awaitEnd(Duration limit) throws InterruptedException {
    thread.join(limit.toMillis());
  }
}
