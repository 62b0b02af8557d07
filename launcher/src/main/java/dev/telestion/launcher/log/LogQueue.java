package dev.telestion.launcher.log;

import dev.telestion.common.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import org.slf4j.event.Level;

/** Writes the log on a thread of its own, so that a reader who stalls holds up nobody else. */
final class LogQueue {
  private static final int MOST_BYTES = 4 << 20;

  /** A flood of ordinary lines leaves this much room for those that say what is wrong. */
  private static final int RESERVED_BYTES = 1 << 20;

  /** What a pipe takes in one piece, so that no other writer's output lands within a line. */
  private static final int BATCH_BYTES = 4096;

  private final OutputStream out;
  private final LongFunction<byte[]> dropNotice;
  private final Queue<byte[]> lines = new ArrayDeque<>();
  private long queuedBytes;
  private long dropped;
  private long droppedInAll;
  private long batches;

  LogQueue(OutputStream out, LongFunction<byte[]> dropNotice) {
    this.out = out;
    this.dropNotice = dropNotice;
    Threads.start("log", this::write);
  }

  synchronized void add(byte[] line, Level level) {
    if (queuedBytes >= MOST_BYTES + (level.toInt() >= Level.WARN.toInt() ? RESERVED_BYTES : 0)) {
      dropped++;
      droppedInAll++;
      return;
    }
    lines.add(line);
    queuedBytes += line.length;
    if (lines.size() == 1) {
      notifyAll();
    }
  }

  synchronized long dropped() {
    return droppedInAll;
  }

  /** Waits until all is written, or until the reader has taken nothing for that long. */
  synchronized void flush(Duration patience) throws InterruptedException {
    long seen = batches;
    long deadline = System.nanoTime() + patience.toNanos();
    while ((queuedBytes > 0 || dropped > 0) && System.nanoTime() - deadline < 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      if (batches != seen) {
        seen = batches;
        deadline = System.nanoTime() + patience.toNanos();
      }
    }
  }

  private void write() {
    ByteArrayOutputStream batch = new ByteArrayOutputStream();
    while (true) {
      try {
        take(batch);
        batch.writeTo(out);
      } catch (IOException | InterruptedException readerGone) {
        // The lines are lost, and there is nowhere to say so.
      }
      synchronized (this) {
        queuedBytes -= batch.size();
        batches++;
        notifyAll();
      }
      batch.reset();
    }
  }

  private synchronized void take(ByteArrayOutputStream batch) throws InterruptedException {
    while (lines.isEmpty() && dropped == 0) {
      wait();
    }
    if (dropped > 0 && queuedBytes < MOST_BYTES / 2) {
      byte[] notice = dropNotice.apply(dropped);
      dropped = 0;
      add(notice, Level.WARN);
    }
    do {
      batch.writeBytes(lines.remove());
    } while (!lines.isEmpty() && batch.size() + lines.element().length <= BATCH_BYTES);
  }
}
