package dev.telestion.launcher.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** The process's log on stderr. There is one, because SLF4J has one back end per process. */
public final class Log {
  public static final String LAUNCHER = "telestion";

  private static final Log INSTANCE = new Log();

  private final PrintStream stderr =
      new PrintStream(new FileOutputStream(FileDescriptor.err), false, UTF_8);
  private final Redactor redactor = new Redactor();
  private final LogHistory history = new LogHistory();
  private volatile LogFormat format = LogFormat.TEXT;
  private volatile boolean verbose;
  private volatile LogLevels levels = LogLevels.NONE;
  private volatile boolean colour;
  private volatile Supplier<@Nullable String> currentService = () -> null;

  private volatile @Nullable LogQueue queue;

  private Log() {}

  public static Log get() {
    return INSTANCE;
  }

  /** Sends what the libraries log here too. Call it before any of them is loaded. */
  public static void install() {
    System.setProperty("slf4j.provider", "dev.telestion.launcher.log.LogProvider");
    System.setProperty("slf4j.internal.verbosity", "WARN");
    System.setProperty(
        "vertx.logger-delegate-factory-class-name",
        "io.vertx.core.logging.SLF4JLogDelegateFactory");
    System.setProperty("java.util.logging.config.class", "dev.telestion.launcher.log.JulBridge");
  }

  public void configure(LogFormat newFormat, boolean newVerbose, boolean newColour) {
    format = newFormat;
    verbose = newVerbose;
    colour = newColour;
  }

  /** From now on, nobody who logs or prints to {@code System.err} waits for its reader. */
  public synchronized void writeInBackground() {
    if (queue != null) {
      return;
    }
    LogQueue background =
        new LogQueue(
            new FileOutputStream(FileDescriptor.err),
            count ->
                format
                    .render(
                        new LogFormat.Line(
                            Instant.now(),
                            Level.WARN,
                            LAUNCHER,
                            LAUNCHER,
                            "Dropped "
                                + count
                                + " log lines, because the log was not read fast enough",
                            ""),
                        colour)
                    .getBytes(UTF_8));
    queue = background;
    System.setErr(
        new PrintStream(
            new BufferedOutputStream(
                new OutputStream() {
                  @Override
                  public void write(int value) {
                    write(new byte[] {(byte) value}, 0, 1);
                  }

                  @Override
                  public void write(byte[] bytes, int offset, int length) {
                    background.add(Arrays.copyOfRange(bytes, offset, offset + length), Level.INFO);
                  }
                }),
            /* autoFlush= */ true,
            UTF_8));
  }

  /** Waits until all is written, or until the reader has taken nothing for that long. */
  public void flush(Duration patience) {
    LogQueue background = queue;
    try {
      if (background != null) {
        background.flush(patience);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** At the end, so that what shutdown hooks log is not left in the queue. */
  public void writeDirectly(Duration patience) {
    flush(patience);
    if (queue != null) {
      queue = null;
      System.setErr(stderr);
    }
  }

  public long droppedLines() {
    LogQueue background = queue;
    return background == null ? 0 : background.dropped();
  }

  /** Sets how the service of the calling thread is found. */
  public void nameServicesBy(Supplier<@Nullable String> lookup) {
    currentService = lookup;
  }

  public Redactor redactor() {
    return redactor;
  }

  public void useLevels(LogLevels chosen) {
    levels = chosen;
  }

  public LogLevels levels() {
    return levels;
  }

  public boolean isVerbose() {
    return verbose;
  }

  @Nullable String currentService() {
    return currentService.get();
  }

  /** The caller has masked the secrets in the message. */
  public void writeMasked(
      Level level, String service, String logger, String message, @Nullable Throwable cause) {
    LogFormat.Line entry =
        new LogFormat.Line(Instant.now(), level, service, logger, message, trace(cause, message));
    history.add(entry);
    print(format.render(entry, colour), level);
  }

  public LogHistory history() {
    return history;
  }

  /** Prints why a command has failed. */
  public void writeError(String message, @Nullable Throwable cause) {
    if (format != LogFormat.TEXT) {
      writeMasked(Level.ERROR, LAUNCHER, LAUNCHER, redactor.redact(message), cause);
      return;
    }
    String trace = trace(cause, message);
    String text = redactor.redact(message) + (trace.isEmpty() ? "" : "\n" + trace);
    print(
        (colour ? Colour.RED.paint("error:") : "error:") + " " + PlainText.lines(text, "  ") + "\n",
        Level.ERROR);
  }

  private String trace(@Nullable Throwable cause, String message) {
    if (cause == null) {
      return "";
    }
    return redactor.redact(verbose ? Traces.whole(cause) : Traces.ownFrames(cause, message));
  }

  private void print(String text, Level level) {
    byte[] bytes = text.getBytes(UTF_8);
    LogQueue background = queue;
    if (background != null) {
      background.add(bytes, level);
    } else {
      stderr.write(bytes, 0, bytes.length);
    }
  }
}
