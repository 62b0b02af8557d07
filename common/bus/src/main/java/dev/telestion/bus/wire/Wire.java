package dev.telestion.bus.wire;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.HeapWeight;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One end of the socket between the launcher and a member's own JVM. Each end begins with a mark
 * and its version, and then sends messages, each after its length. Sending never blocks: messages
 * wait in a backlog for a thread that writes them.
 */
public final class Wire implements AutoCloseable {
  /** A package upgrade can put a newer member under a launcher that is still running. */
  public static final int VERSION = 1;

  private static final int MARK = 0x544c534e;

  /** The most for one read or write, for which the JDK keeps a direct buffer of that size. */
  private static final int BUFFER = 128 << 10;

  /** A long message exists in several copies while it is read, so the wires take turns at those. */
  private static final Backlog READING = new Backlog(() -> {});

  private static final int COPIES = 4;

  private record Queued(WireMessage message, long size) {}

  private final SocketChannel channel;
  private final long longest;
  private final ByteBuf in = Unpooled.buffer(BUFFER);
  private final ByteBuf out = Unpooled.buffer(BUFFER);
  private final Backlog backlog = new Backlog(this::hasRoom);
  private final Thread writer;
  private volatile Runnable onRoom = () -> {};
  private boolean greeted;
  private long reading;

  // Guarded by this.
  private List<Queued> queue = new ArrayList<>();
  private boolean closing;

  /** A message that is longer than the given number of bytes ends the connection. */
  public Wire(SocketChannel channel, long longest) {
    this.longest = longest;
    this.channel = channel;
    out.writeInt(MARK).writeInt(VERSION);
    this.writer = Threads.start("wire", this::write);
  }

  /** Blocks. Null once the other end has gone. */
  public @Nullable WireMessage receive() {
    endReading();
    try {
      if (!greeted) {
        awaitBytes(2 * Integer.BYTES);
        if (in.readInt() != MARK || in.readInt() != VERSION) {
          throw new StartException(
              "the launcher and its process are different versions of Telestion. Restart the launcher");
        }
        greeted = true;
      }
      awaitBytes(Integer.BYTES);
      int length = in.readInt();
      beginReading(length);
      awaitBytes(length);
      return (WireMessage) WireValues.read(in);
    } catch (IOException gone) {
      endReading();
      return null;
    }
  }

  private void beginReading(int length) {
    if (length > longest) {
      throw new ServiceFailure(
          "its process has sent more at once than the launcher's heap (-Xmx) has room for");
    }
    reading = length > BUFFER ? (long) COPIES * length : 0;
    while (reading > 0 && !READING.tryAdd(0, reading)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
  }

  private void endReading() {
    if (reading > 0) {
      READING.remove(0, reading);
      reading = 0;
    }
  }

  /** Whether {@link #receive} has a whole message at hand. */
  boolean hasMore() {
    return in.readableBytes() >= Integer.BYTES
        && in.readableBytes() - Integer.BYTES >= in.getInt(in.readerIndex());
  }

  private void awaitBytes(int count) throws IOException {
    while (in.readableBytes() < count) {
      in.discardReadBytes().capacity(Math.max(count, BUFFER));
      if (in.writeBytes(channel, Math.min(in.writableBytes(), BUFFER)) < 0) {
        throw new EOFException();
      }
    }
  }

  /** For a delivery, which its lane has weighed already. */
  void deliver(WireMessage.Deliver delivery) {
    enqueue(new Queued(delivery, 0));
  }

  /** For a message that is small. */
  public void send(WireMessage message) {
    backlog.add(Backlog.sizeOf(0), 0);
    enqueue(new Queued(message, Backlog.sizeOf(0)));
  }

  /** For a message that carries this one. Returns false if too much is waiting. */
  boolean offer(WireMessage message, WireMessage.Carried carried) {
    long size =
        Backlog.sizeOf(WireValues.lengthOf(carried.body()))
            + (carried.headers().isEmpty() ? 0 : HeapWeight.of(carried.headers()));
    boolean taken = backlog.tryAdd(size, 0);
    if (taken) {
      enqueue(new Queued(message, size));
    }
    return taken;
  }

  boolean isFull() {
    return backlog.isFull();
  }

  void onRoom(Runnable action) {
    onRoom = action;
  }

  private void hasRoom() {
    onRoom.run();
  }

  private synchronized void enqueue(Queued next) {
    if (!closing) {
      queue.add(next);
    }
    if (queue.size() == 1) {
      notifyAll();
    }
  }

  /** Empty once it is closed and all has been taken. */
  private synchronized List<Queued> take() throws InterruptedException {
    while (queue.isEmpty() && !closing) {
      wait();
    }
    List<Queued> batch = queue;
    queue = new ArrayList<>();
    return batch;
  }

  private void write() {
    try {
      flush();
      for (List<Queued> batch = take(); !batch.isEmpty(); batch = take()) {
        long size = 0;
        for (Queued next : batch) {
          put(next.message());
          size += next.size();
        }
        flush();
        backlog.remove(size, 0);
      }
    } catch (IOException | InterruptedException gone) {
      synchronized (this) {
        closing = true;
      }
    }
  }

  private void put(WireMessage message) throws IOException {
    int start = out.writerIndex();
    WireValues.write(out.writeInt(0), message);
    out.setInt(start, out.writerIndex() - start - Integer.BYTES);
    if (out.readableBytes() >= BUFFER / 2) {
      flush();
    }
  }

  private void flush() throws IOException {
    while (out.isReadable()) {
      out.readBytes(channel, Math.min(out.readableBytes(), BUFFER));
    }
    out.clear().capacity(BUFFER);
  }

  /** Gives what is queued a few seconds to leave. */
  @Override
  public void close() throws IOException {
    endReading();
    synchronized (this) {
      closing = true;
      notifyAll();
    }
    try (channel) {
      writer.join(5000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
