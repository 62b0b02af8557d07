package dev.telestion.deploy.program;

import static java.util.Objects.requireNonNull;

import dev.telestion.api.internal.BusMessage;
import dev.telestion.api.internal.Mailbox;
import dev.telestion.api.internal.Mailboxes;
import dev.telestion.common.Threads;
import dev.telestion.common.framing.FrameFormat;
import dev.telestion.resolver.model.ProgramPipe;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Writes an address's messages to a program's stdin. Those that are still in the pipe when it ends
 * go back to the mailbox, for its next run.
 */
final class InputFrames {
  private static final int BATCH_BYTES = 16 << 10;
  private static final int MORE_THAN_A_PIPE_HOLDS = 128 << 10;

  private record Written(BusMessage message, int bytes) {}

  private final ProgramPipe pipe;
  private final Mailboxes.Run run;
  private final Mailbox mailbox;
  private final Deque<Written> recent = new ArrayDeque<>();
  private long recentBytes;
  private volatile boolean closing;
  private volatile boolean abandoned;
  private @Nullable Thread writer;

  /** A second reading end of the pipe, which tells what the program has left in it. */
  private @Nullable FileInputStream leftovers;

  InputFrames(ProgramPipe pipe, Mailboxes.Run run) {
    this.pipe = pipe;
    this.run = run;
    this.mailbox = run.open(List.of(pipe.address()));
  }

  void feed(Process program) {
    try {
      leftovers = new FileInputStream("/proc/" + program.pid() + "/fd/0");
    } catch (IOException gone) {
      leftovers = null;
    }
    Thread thread = Threads.daemon("exec-input", () -> write(program.getOutputStream()));
    writer = thread;
    mailbox.queue().onArrival(() -> LockSupport.unpark(thread));
    thread.start();
  }

  /** Writes what has arrived so far, and then closes the pipe. */
  void end() {
    closing = true;
    if (writer != null) {
      LockSupport.unpark(writer);
    }
  }

  /** Once the program is gone. */
  void reclaim() throws InterruptedException {
    abandoned = true;
    end();
    long unread = 0;
    try (FileInputStream rest = leftovers) {
      // Reading also frees the writer, which may be waiting for room.
      for (boolean writing = true; rest != null && writing; ) {
        writing = writer != null && writer.isAlive();
        byte[] block = new byte[rest.available()];
        unread += block.length == 0 ? 0 : rest.read(block);
        if (writing && writer != null) {
          writer.join(5);
        }
      }
    } catch (IOException e) {
      run.dropped(1, "its stdin could not be read back");
    }
    if (writer != null) {
      writer.join(1000);
    }
    synchronized (recent) {
      for (Written last = recent.pollLast(); last != null && unread > 0; last = recent.pollLast()) {
        if (unread >= last.bytes()) {
          mailbox.queue().putBack(last.message());
        } else {
          run.dropped(1, "the program ended in the middle of reading it");
        }
        unread -= last.bytes();
      }
    }
    run.stop();
    run.release(mailbox);
  }

  private void write(OutputStream stdin) {
    ByteArrayOutputStream batch = new ByteArrayOutputStream();
    List<Written> inBatch = new ArrayList<>();
    long cutOff = Long.MAX_VALUE;
    try (stdin) {
      while (!abandoned) {
        cutOff = closing ? Math.min(cutOff, System.currentTimeMillis() * 1000 + 1000) : cutOff;
        BusMessage next = mailbox.queue().peek();
        boolean due = next != null && next.micros() <= cutOff;
        if (due) {
          add(requireNonNull(mailbox.queue().poll()), batch, inBatch);
        }
        if (batch.size() >= BATCH_BYTES || (!due && batch.size() > 0)) {
          batch.writeTo(stdin);
          stdin.flush();
          batch.reset();
          remember(inBatch);
        } else if (!due && cutOff != Long.MAX_VALUE) {
          return;
        } else if (!due) {
          LockSupport.park();
        }
      }
    } catch (IOException closed) {
      LoggerFactory.getLogger(InputFrames.class)
          .debug("Its stdin was closed: {}", closed.getMessage());
    } finally {
      for (int i = inBatch.size() - 1; i >= 0; i--) {
        mailbox.queue().putBack(inBatch.get(i).message());
      }
    }
  }

  private void add(BusMessage message, ByteArrayOutputStream batch, List<Written> inBatch) {
    try {
      byte[] bytes = pipe.format().encode(message.bytes().getBytes());
      batch.writeBytes(bytes);
      inBatch.add(new Written(message, bytes.length));
    } catch (FrameFormat.UnfitFrame e) {
      run.dropped(1, "for its stdin, " + e.reason());
    }
  }

  private void remember(List<Written> inBatch) {
    synchronized (recent) {
      for (Written frame : inBatch) {
        recent.add(frame);
        recentBytes += frame.bytes();
      }
      while (recentBytes - recent.getFirst().bytes() > MORE_THAN_A_PIPE_HOLDS) {
        recentBytes -= recent.removeFirst().bytes();
      }
    }
    inBatch.clear();
  }
}
