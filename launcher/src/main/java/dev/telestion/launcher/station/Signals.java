package dev.telestion.launcher.station;

import dev.telestion.launcher.supervisor.Supervisor;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import sun.misc.Signal;

/** SIGTERM and SIGINT stop the station, a second one ends it at once, and SIGHUP reloads it. */
@SuppressWarnings("SunApi") // The JDK has no other way to handle a signal.
final class Signals {
  private final ProcessExit exit;
  private @Nullable Supervisor supervisor;
  private boolean stopRequested;
  private boolean reloadRequested;

  Signals(ProcessExit exit) {
    this.exit = exit;
    Signal.handle(new Signal("TERM"), signal -> stop());
    Signal.handle(new Signal("INT"), signal -> stop());
    Signal.handle(new Signal("HUP"), signal -> reload());
  }

  synchronized void directTo(Supervisor running) {
    supervisor = running;
    if (reloadRequested) {
      reload();
    }
  }

  private synchronized void stop() {
    if (supervisor == null) {
      // Nothing has started, and the cache survives an end at any moment.
      exit.with(0);
    } else if (stopRequested) {
      LoggerFactory.getLogger(Signals.class).warn("Second signal: ending at once");
      exit.atOnce(1);
    } else {
      stopRequested = true;
      supervisor.stopAll();
    }
  }

  private synchronized void reload() {
    reloadRequested = true;
    if (supervisor != null) {
      // The supervisor logs how it went.
      var unused = supervisor.reload();
    }
  }
}
