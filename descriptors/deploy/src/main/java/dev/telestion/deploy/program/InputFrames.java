package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.BusMessage;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.MessageQueue;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.body.JsonLine;
import dev.telestion.bus.body.Times;
import dev.telestion.bus.framing.OutgoingFrames;
import dev.telestion.common.Threads;
import dev.telestion.resolver.model.ProgramPipe;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Writes an address's messages to one run of a program, so that a crash loses only the frame that
 * the program dies of.
 *
 * <p>Python and C read ahead into a buffer, where the launcher can neither see a frame nor get it
 * back. So the pipe gets its next frame only when the program has emptied it, and there is nothing
 * to read ahead. A frame counts as handled once the program reads on, or is seen waiting for more.
 * When the program is gone, what is still in the pipe goes back to the mailbox for the next run,
 * and what it had read and not handled is counted as dropped. In a flood, {@link InputPace} lets
 * several frames take the place of one.
 *
 * <p>A program with an event loop may read on while earlier frames still wait for a timer or an
 * answer. Its frames count as handled only once it has printed as many, or is seen waiting.
 *
 * <p>No event tells a writer that a pipe is empty, so a thread looks, the more seldom the longer it
 * takes. It sleeps for good once the program waits. That thread owns the state until it has ended.
 */
final class InputFrames {
  private static final Logger LOG = LoggerFactory.getLogger(InputFrames.class);

  /** A quick program takes its next frame sooner than a sleeping thread could wake. */
  private static final long SPIN_NANOS = TimeUnit.MICROSECONDS.toNanos(40);

  private static final long FIRST_IDLE_LOOK_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LAST_LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long EXIT_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long START_UP_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** An event loop that has been quiet for this long is idle, whatever timers it has. */
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Process program;
  private final Mailboxes.Run run;
  private final Mailbox mailbox;
  private final MessageQueue<BusMessage> queue;
  private final OutgoingFrames outgoing;
  private final boolean isJsonLines;
  private final long patienceNanos;
  private final InputPipe pipe;
  private final WaitingReaders readers;
  private final InputPace pace = new InputPace();
  private final Thread writer;
  private final long spawned = System.nanoTime();

  /** Frames that were published after this time, in microseconds since 1970, are not given. */
  private volatile long cutOff = Long.MAX_VALUE;

  private volatile boolean abandoned;
  private volatile boolean idle;

  /** Until when a stop assumes that the program is still at work on its input. */
  private volatile long busyUntil = spawned + START_UP_NANOS;

  /** The frames that are in the pipe. */
  private volatile @Nullable Handover given;

  /** How many frames the program has read, and is not known to have handled. */
  private volatile int inHand;

  /** When the program last read or printed, which is when it is about to be done with a frame. */
  private volatile long lastActive = System.nanoTime();

  /** The frames that it has read since it was seen waiting, less those that it has printed. */
  private final AtomicLong unanswered = new AtomicLong();

  /** Known once it has read for the first time. */
  private @Nullable Boolean hasEventLoop;

  private boolean warnedOfBlindness;

  /**
   * Begins to write.
   *
   * @param patience how long a stop may wait for the program to handle its input
   */
  InputFrames(
      ProgramPipe stdin,
      Process program,
      String name,
      Mailboxes.Run run,
      Mailbox mailbox,
      Duration patience) {
    this.pipe = new InputPipe(program);
    this.program = program;
    this.isJsonLines = stdin.isJsonLines();
    this.run = run;
    this.mailbox = mailbox;
    this.queue = mailbox.queue();
    this.patienceNanos = patience.toNanos();
    this.readers = new WaitingReaders(program.pid(), pipe.name());
    this.outgoing =
        new OutgoingFrames(
            stdin.format(),
            stdin.maxAge(),
            (reason, count) -> run.dropped(count, "for its stdin, " + reason),
            warning -> LOG.warn("{}", warning));
    this.writer = Threads.daemon("exec-input", () -> write(name));
    queue.onArrival(this::wakeIfIdle);
    writer.start();
  }

  /**
   * Ends the input, and blocks while the program works it off. A filter then ends by itself. Frames
   * that it has not been given wait for the next run; if none follows, it is given them first.
   */
  void finish(BooleanSupplier killed) throws InterruptedException {
    long began = System.nanoTime();
    cutOff = run.isLast() ? (System.currentTimeMillis() + 1) * 1000 : Long.MIN_VALUE;
    if (run.isLast()
        && (given != null || queue.peek() != null)
        && busyUntil - spawned < patienceNanos) {
      // It may still be starting, and no later run will take its frames.
      busyUntil = spawned + patienceNanos;
    }
    LockSupport.unpark(writer);
    while (!killed.getAsBoolean() && !program.waitFor(10, TimeUnit.MILLISECONDS)) {
      long now = System.nanoTime();
      if (now - began > patienceNanos || (now - began > EXIT_NANOS && now - busyUntil > 0)) {
        break;
      }
    }
    abandon();
  }

  /** The program has printed a frame. */
  void printed() {
    unanswered.decrementAndGet();
    if ((idle && inHand > 0) || isEnding()) {
      lastActive = System.nanoTime();
      LockSupport.unpark(writer);
    }
  }

  /** Accounts for every frame, once the program is gone. */
  void reclaim() throws InterruptedException {
    abandon();
    int unread = 0;
    try (pipe) {
      // Where the system has made the pipe small, the writer may be waiting for room.
      for (writer.join(50); writer.isAlive() && pipe.isVisible(); writer.join(5)) {
        unread += pipe.takeBack().length;
      }
      unread += pipe.unread();
    } catch (IOException e) {
      LOG.debug("Its stdin could not be read back: {}", e.getMessage());
    }

    int begun = 0;
    Handover last = given;
    if (last != null) {
      last.unwrite(unread);
      begun = last.returnUnwritten(queue);
      mailbox.noteTaken(begun);
    }
    long lost = begun > 0 ? begun : inHand;
    if (Boolean.TRUE.equals(hasEventLoop)) {
      lost = Math.max(lost, unanswered.get() + begun);
    }
    if (!program.isAlive() && program.exitValue() == 0) {
      // It has ended at the end of its input, or by its own choice after a frame.
      lost = unread == 0 && isEnding() ? 0 : Math.max(0, lost - 1);
    }
    run.dropped(
        lost,
        lost == 1
            ? "the program had read it when it ended, and was not seen to handle it"
            : "the program had read them when it ended, and may not have handled them all");
  }

  private void abandon() {
    abandoned = true;
    LockSupport.unpark(writer);
  }

  private boolean isEnding() {
    return cutOff != Long.MAX_VALUE;
  }

  private void wakeIfIdle() {
    if (idle) {
      LockSupport.unpark(writer);
    }
  }

  private void write(String name) {
    MDC.put(ServiceHost.MDC_KEY, name);
    try {
      while (!abandoned) {
        Handover next = takeFrames();
        if (next != null) {
          int count = next.count();
          mailbox.noteUnderWay(count);
          try {
            handOver(next);
          } finally {
            mailbox.noteUnderWay(-count);
          }
        } else if (!isEnding()) {
          awaitFrame();
        } else if (!isDue(queue.peek())) {
          awaitLastFrameHandled();
          return;
        }
      }
    } catch (IOException closed) {
      LOG.debug("Its stdin was closed: {}", closed.getMessage());
    } finally {
      pipe.endInput();
    }
  }

  private boolean isDue(@Nullable BusMessage message) {
    return message != null && message.micros() <= cutOff;
  }

  private @Nullable Handover takeFrames() {
    Handover next = new Handover();
    while (next.count() < pace.frames() && next.hasRoom()) {
      BusMessage message = queue.pollIf(this::isDue);
      if (message == null) {
        break;
      }
      pace.published(message.micros());
      byte[] wire = outgoing.encode(frameOf(message), message.time());
      if (wire != null && wire.length > 0) {
        next.add(message, wire);
      }
    }
    return next.count() == 0 ? null : next;
  }

  /** Returns when the program has read it all, or it has been taken back, or the run is over. */
  private void handOver(Handover frames) throws IOException {
    given = frames;
    long began = System.nanoTime();
    frames.writePiece(pipe);
    warnIfBlind();
    while (!abandoned) {
      int unread = pipe.unread();
      if (unread == 0 && frames.isWritten()) {
        given = null;
        inHand = frames.count();
        mailbox.noteTaken(frames.count());
        unanswered.addAndGet(frames.count());
        if (hasEventLoop == null) {
          hasEventLoop = pipe.isVisible() && readers.hasEventLoop();
        }
        lastActive = System.nanoTime();
        busyUntil = lastActive + patienceNanos;
        pace.read(frames.count(), lastActive - began);
        return;
      } else if (unread == 0) {
        frames.writePiece(pipe);
      } else if (unread == frames.written() && outgoing.isTooOld(frames.oldest())) {
        if (takeBack(frames)) {
          return;
        }
      } else {
        pause(System.nanoTime() - began, frames.count());
      }
    }
  }

  /** The frames return to the queue, where the old ones are then dropped. */
  private boolean takeBack(Handover frames) throws IOException {
    frames.unwrite(pipe.takeBack().length);
    if (frames.written() > 0) {
      // The program has begun to read after all, and gets the rest.
      return false;
    }
    frames.returnUnwritten(queue);
    given = null;
    return true;
  }

  @SuppressWarnings("ThreadPriorityCheck") // On one core, the program needs the processor to read.
  private void pause(long waited, int frames) {
    if (frames == 1 && waited < SPIN_NANOS && queue.peek() != null) {
      Thread.yield();
    } else {
      LockSupport.parkNanos(Math.min(Math.max(SPIN_NANOS, waited / 8), LONGEST_PAUSE_NANOS));
    }
  }

  private void awaitFrame() {
    idle = true;
    if (queue.peek() == null && inHand == 0) {
      LockSupport.park();
    } else if (queue.peek() == null) {
      LockSupport.parkNanos(Math.max(FIRST_IDLE_LOOK_NANOS, (System.nanoTime() - lastActive) / 2));
      if (queue.peek() == null) {
        lookWhetherHandled();
      }
    }
    idle = false;
  }

  /**
   * Once its input has ended, the program no longer waits, so this is the last chance to see it.
   */
  private void awaitLastFrameHandled() {
    long began = System.nanoTime();
    lookWhetherHandled();
    while (inHand > 0
        && !abandoned
        && (readers.hasEverWaited() || System.nanoTime() - began < LAST_LOOK_NANOS)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
      lookWhetherHandled();
    }
    if (inHand == 0) {
      busyUntil = System.nanoTime() + EXIT_NANOS;
    }
  }

  private void lookWhetherHandled() {
    WaitingReaders.Sight sight =
        inHand > 0 && pipe.isVisible() ? readers.look() : WaitingReaders.Sight.BUSY;
    if (sight == WaitingReaders.Sight.WAITING
        || (sight == WaitingReaders.Sight.TIMER_PENDING
            && System.nanoTime() - lastActive > QUIET_NANOS)) {
      inHand = 0;
      unanswered.set(0);
    }
  }

  private void warnIfBlind() {
    if (!pipe.isVisible() && !warnedOfBlindness) {
      warnedOfBlindness = true;
      LOG.warn(
          "The launcher cannot see how much of its stdin the program has read. If it crashes, more frames may be lost than are counted.");
    }
  }

  private byte[] frameOf(BusMessage message) {
    byte[] bytes = message.bytes().getBytes();
    if (!isJsonLines) {
      return bytes;
    }
    long time = Times.carriedOr(message.header(Times.HEADER), message.micros());
    return JsonLine.write(time, message.address(), bytes, message.body() instanceof String)
        .getBytes(UTF_8);
  }
}
