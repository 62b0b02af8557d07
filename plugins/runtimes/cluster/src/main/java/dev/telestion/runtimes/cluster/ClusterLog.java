package dev.telestion.runtimes.cluster;

import com.hazelcast.logging.AbstractLogger;
import com.hazelcast.logging.ILogger;
import com.hazelcast.logging.LogEvent;
import com.hazelcast.logging.LoggerFactorySupport;
import com.hazelcast.logging.Slf4jFactory;
import java.util.List;
import java.util.logging.Level;
import org.jspecify.annotations.Nullable;

/** Hazelcast's log, on SLF4J, with the warnings that every start gives turned down to info. */
public final class ClusterLog extends LoggerFactorySupport {
  private static final List<String> ROUTINE =
      List.of("Java modular environment", "CP Subsystem is not enabled", "schema location");

  private final Slf4jFactory slf4j = new Slf4jFactory();

  @Override
  protected ILogger createLogger(String name) {
    ILogger target = slf4j.getLogger(name);
    return new AbstractLogger() {
      @Override
      public void log(Level level, String message) {
        log(level, message, null);
      }

      @Override
      public void log(Level level, String message, @Nullable Throwable cause) {
        boolean routine = ROUTINE.stream().anyMatch(String.valueOf(message)::contains);
        target.log(routine ? Level.INFO : level, message, cause);
      }

      @Override
      @SuppressWarnings("deprecation") // Abstract, and still how members log.
      public void log(LogEvent event) {
        log(
            event.getLogRecord().getLevel(),
            event.getLogRecord().getMessage(),
            event.getLogRecord().getThrown());
      }

      @Override
      public Level getLevel() {
        return target.getLevel();
      }

      @Override
      public boolean isLoggable(Level level) {
        return target.isLoggable(level);
      }
    };
  }
}
