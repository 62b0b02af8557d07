package dev.telestion.common;

import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;

/** Makes all of our threads. They keep neither the JVM nor a service's class loader alive. */
public final class Threads {
  private Threads() {}

  /** A thread that is not yet started. */
  public static Thread daemon(String role, Runnable work) {
    Thread thread = new Thread(work, "telestion-" + role);
    thread.setDaemon(true);
    thread.setContextClassLoader(Threads.class.getClassLoader());
    return thread;
  }

  public static Thread start(String role, Runnable work) {
    Thread thread = daemon(role, work);
    thread.start();
    return thread;
  }

  public static ThreadFactory factory(String role) {
    return work -> daemon(role, work);
  }

  /** Gives each task a new thread. */
  public static Executor perTask(String role) {
    return work -> start(role, work);
  }
}
