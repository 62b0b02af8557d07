package dev.telestion.launcher.station;

import dev.telestion.common.Threads;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.Supervisor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** SIGTERM and SIGINT stop the station, a second one ends it at once, and SIGHUP reloads it. */
public final class Signals {
  private final ProcessExit exit;
  private @Nullable Supervisor supervisor;
  private boolean stopRequested;
  private boolean reloadRequested;

  Signals(ProcessExit exit) {
    this.exit = exit;
    handle("TERM", this::stop);
    handle("INT", this::stop);
    handle("HUP", this::reload);
  }

  /** For a launcher whose station has ended. Returns whether a signal has cut the wait short. */
  public static boolean awaitStop(Duration limit) {
    CompletableFuture<Boolean> stop = new CompletableFuture<>();
    handle("TERM", () -> stop.complete(true));
    handle("INT", () -> stop.complete(true));
    return stop.completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  // The JDK has only sun.misc.Signal for this, and javac's warning about it cannot be suppressed.
  private static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      InvocationHandler call =
          (proxy, method, arguments) -> {
            if (!method.getName().equals("handle")) {
              return method.invoke(action, arguments);
            }
            action.run();
            return null;
          };
      Object handler =
          Proxy.newProxyInstance(
              Signals.class.getClassLoader(), new Class<?>[] {handlerType}, call);
      signal
          .getMethod("handle", signal, handlerType)
          .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Signals.class)
          .warn("This JVM does not let the launcher handle SIG{}", name);
    }
  }

  /** Begins the run, so that no signal finds it begun without a way to stop it in order. */
  synchronized void begin(Supervisor running) {
    if (stopRequested) {
      return;
    }
    supervisor = running;
    running.begin();
    if (reloadRequested) {
      reload();
    }
  }

  private synchronized void stop() {
    if (supervisor == null && !stopRequested) {
      stopRequested = true;
      // Nothing has started, and the cache survives an end at any moment.
      Threads.start("exit", () -> exit.with(0));
    } else if (stopRequested || supervisor == null) {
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
      var unused = supervisor.reload(StationActions.Replan.RELOAD);
    }
  }
}
