package dev.telestion.common;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Looks for the faults that announce themselves by no event, such as a stuck thread. All looks
 * share one thread, which wakes every few seconds while all is well, and each second while a look
 * is in doubt. So a look can count its doubts in place of reading a clock, and a suspended machine
 * is no fault to it.
 */
public final class Patrol {
  /** The longest time between two looks. */
  public static final int CALM_SECONDS = 5;

  private static final List<Look> LOOKS = new CopyOnWriteArrayList<>();

  static {
    Threads.start("patrol", Patrol::goRound);
  }

  public enum Finding {
    CALM,
    /** The next look follows in a second. */
    DOUBT,
    /** No further look is needed. */
    OVER
  }

  /** It must not block, since the other looks wait for it. */
  public interface Look {
    Finding look();
  }

  private Patrol() {}

  public static void add(Look look) {
    LOOKS.add(look);
  }

  private static void goRound() {
    boolean inDoubt = false;
    while (true) {
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(inDoubt ? 1 : CALM_SECONDS));
      inDoubt = false;
      for (Look look : List.copyOf(LOOKS)) {
        Finding finding = findingOf(look);
        inDoubt |= finding == Finding.DOUBT;
        if (finding == Finding.OVER) {
          LOOKS.remove(look);
        }
      }
    }
  }

  private static Finding findingOf(Look look) {
    try {
      return look.look();
    } catch (RuntimeException | Error e) {
      Thread patrol = Thread.currentThread();
      patrol.getUncaughtExceptionHandler().uncaughtException(patrol, e);
      return Finding.CALM;
    }
  }
}
