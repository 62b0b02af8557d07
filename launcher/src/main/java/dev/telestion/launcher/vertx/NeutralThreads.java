package dev.telestion.launcher.vertx;

import io.vertx.core.impl.VertxThread;
import io.vertx.core.spi.VertxThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * Vert.x makes a thread for its first task, and the thread would keep the class loader of whichever
 * service gave it that.
 */
public final class NeutralThreads implements VertxThreadFactory {
  @Override
  public VertxThread newVertxThread(
      Runnable target, String name, boolean worker, long maxExecTime, TimeUnit unit) {
    VertxThread thread = new VertxThread(target, name, worker, maxExecTime, unit);
    thread.setContextClassLoader(NeutralThreads.class.getClassLoader());
    return thread;
  }
}
