package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Threads;
import dev.telestion.deploy.member.OwningService;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Logs a child's output line by line under its name. */
final class ProgramOutput {
  private static final Logger LOG = LoggerFactory.getLogger(ProgramOutput.class);
  private static final int LONGEST_LINE = 16_384;
  private static final int LONGEST_QUOTE = 300;

  private final Consumer<String> observer;
  private final Thread reader;
  private volatile String lastLine = "";

  ProgramOutput(InputStream output, String name, Consumer<String> observer) {
    this.observer = observer;
    this.reader = Threads.daemon("exec-output", () -> read(output, name));
    reader.start();
  }

  /** Waits only briefly, since a descendant may keep the pipe open. */
  String awaitLastLine() throws InterruptedException {
    reader.join(500);
    String line = lastLine;
    // A long line is not cut, since a secret that is cut in two would no longer be masked.
    return line.length() <= LONGEST_QUOTE ? line : "";
  }

  private void read(InputStream output, String name) {
    MDC.put(OwningService.MDC_KEY, name);
    StringBuilder line = new StringBuilder();
    try (Reader text = new BufferedReader(new InputStreamReader(output, UTF_8))) {
      for (int c = text.read(); c >= 0; c = text.read()) {
        if (c != '\n' && c != '\r') {
          line.append((char) c);
        }
        if (c == '\n' || c == '\r' || line.length() >= LONGEST_LINE) {
          flush(line);
        }
      }
    } catch (IOException e) {
      LOG.debug("Its output was closed: {}", e.getMessage());
    }
    flush(line);
  }

  private void flush(StringBuilder line) {
    if (!line.isEmpty()) {
      lastLine = line.toString();
      LOG.info("{}", lastLine);
      observer.accept(lastLine);
      line.setLength(0);
    }
  }
}
