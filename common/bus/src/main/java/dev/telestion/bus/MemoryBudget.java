package dev.telestion.bus;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps all that waits in this JVM within a third of its heap. Every {@link Backlog} reports its
 * growth here, and after each megabyte or two the budget adds them all up. No running total is
 * kept, so a queue that is simply abandoned needs to give nothing back.
 *
 * <p>If the sum is too high, the longest queue drops messages first, and a recorder's only when the
 * others have none to spare. Some backlogs cannot drop what they hold, because it lies in the task
 * queues of Vert.x or is on its way to a socket. These fixed backlogs share half of the budget.
 * Each may grow only while it is shorter than the part of that half which is still free, so the
 * longest is refused first there too, and a short one always finds room.
 */
public final class MemoryBudget {
  public static final MemoryBudget OF_THIS_JVM =
      new MemoryBudget(Runtime.getRuntime().maxMemory() / 3);

  /** Follows the reason for a drop that the budget has caused. */
  public static final String REMEDY = "memory is short (-Xmx sets the limit)";

  /** A queue this short belongs to a consumer that keeps up, and is the last to lose anything. */
  private static final long SHORT = 128 << 10;

  private static final long LONGEST_STEP = 4 << 20;

  private final long limit;
  private final long step;
  private final AtomicLong untilReview;
  private volatile long fixedShare;

  /** Guarded by this. */
  private final Set<Backlog> backlogs = Collections.newSetFromMap(new WeakHashMap<>());

  MemoryBudget(long limit) {
    this.limit = limit;
    this.step = Math.min(limit / 16, LONGEST_STEP);
    this.untilReview = new AtomicLong(step);
    this.fixedShare = limit / 2;
  }

  /** The weight of the heaviest message that this JVM can take from another. */
  public long heaviestMessage() {
    return limit / 6;
  }

  synchronized void join(Backlog backlog) {
    backlogs.add(backlog);
  }

  /** How long a fixed backlog may grow at the moment. */
  long fixedShare() {
    return fixedShare;
  }

  /** Refused messages count too, or a share that has shrunk would never be looked at again. */
  void offered(long weight) {
    if (untilReview.addAndGet(-weight) <= 0) {
      review();
    }
  }

  private synchronized void review() {
    if (untilReview.get() > 0) {
      return;
    }
    List<Backlog> queues = new ArrayList<>();
    long total = 0;
    long fixed = 0;
    for (Backlog backlog : backlogs) {
      long weight = backlog.weight();
      total += weight;
      if (backlog.isFixed()) {
        fixed += weight;
      } else if (weight > 0) {
        queues.add(backlog);
      }
    }
    fixedShare = Math.max(SHORT, limit / 2 - fixed);
    untilReview.set(step);
    for (long excess = total + step - limit; excess > 0 && !queues.isEmpty(); ) {
      Backlog longest = Collections.max(queues, Comparator.comparingLong(MemoryBudget::dropOrder));
      // A part at a time, so that queues of a similar length share the loss.
      long freed = longest.shed(Math.min(excess, longest.weight() / 8 + 1));
      excess -= freed;
      if (freed == 0) {
        queues.remove(longest);
      }
    }
  }

  /** The backlog with the highest number drops first. */
  private static long dropOrder(Backlog backlog) {
    long weight = backlog.weight();
    return weight > SHORT && !backlog.isRecorded() ? weight + Long.MAX_VALUE / 2 : weight;
  }
}
