package dev.telestion.config;

import dev.telestion.common.BadInputException;

/**
 * Refuses a file before it fills the heap. A launcher that runs out of memory can only end, without
 * saying why.
 */
public final class Heap {
  private Heap() {}

  /**
   * Passes if there is room for so many more bytes, and a reserve besides. Cheap unless the heap is
   * nearly full.
   */
  public static void require(long bytes, String file) {
    if (isShortOf(bytes)) {
      System.gc();
      if (isShortOf(bytes + Runtime.getRuntime().maxMemory() / 20)) {
        throw new BadInputException(
            "%s is too large for the launcher's heap of %d MiB.\nGive it more with JAVA_OPTS=-Xmx…, or let the service read that data itself."
                .formatted(file, Runtime.getRuntime().maxMemory() >> 20));
      }
    }
  }

  private static boolean isShortOf(long bytes) {
    Runtime jvm = Runtime.getRuntime();
    return jvm.totalMemory() - jvm.freeMemory() + bytes > jvm.maxMemory() / 5 * 4;
  }
}
