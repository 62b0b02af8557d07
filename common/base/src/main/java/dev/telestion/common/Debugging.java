package dev.telestion.common;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;

/** What the supervision has to know of a debugger. */
public final class Debugging {
  private Debugging() {}

  public static boolean isAgent(String jvmOption) {
    return jvmOption.startsWith("-agentlib:jdwp") || jvmOption.startsWith("-Xrunjdwp");
  }

  /** Whether the launcher's JVM has one. The start script says so, as asking the JVM takes long. */
  public static boolean hasAgent() {
    return Boolean.getBoolean("telestion.debugged");
  }

  /** Whether a debugger has suspended the thread. */
  @SuppressWarnings("deprecation") // Java 17 has no other way to a thread's id.
  public static boolean holds(Thread thread) {
    if (ModuleLayer.boot().findModule("java.management").isEmpty()) {
      return false;
    }
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(thread.getId());
    return info != null && info.isSuspended();
  }
}
