package dev.telestion.bus.wire;

import dev.telestion.bus.Backlog;
import dev.telestion.common.Threads;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One end of the socket between the launcher and a member's process. Sending never blocks. */
public final class Wire implements AutoCloseable {
  /** The most for one read or write, for which the JDK keeps a direct buffer of that size. */
  private static final int BUFFER = 128 << 10;

  private final SocketChannel channel;
  private final ByteBuf in = Unpooled.buffer(BUFFER);
  private final ByteBuf out = Unpooled.buffer(BUFFER);
  private final Backlog backlog = new Backlog(this::hasRoom);
  private final Thread writer;
  private volatile Runnable onRoom = () -> {};

  // Guarded by this.
  private List<Envelope> queue = new ArrayList<>();
  private boolean closing;

  public Wire(SocketChannel channel) {
    this.channel = channel;
    this.writer = Threads.start("wire", this::write);
  }

  /** Blocks. Null once the other end has gone. */
  public @Nullable Envelope receive() {
    try {
      awaitBytes(Integer.BYTES);
      awaitBytes(in.readInt());
      return Envelope.read(in);
    } catch (IOException gone) {
      return null;
    }
  }

  private void awaitBytes(int count) throws IOException {
    while (in.readableBytes() < count) {
      in.discardReadBytes().capacity(Math.max(count, BUFFER));
      if (in.writeBytes(channel, Math.min(in.writableBytes(), BUFFER)) < 0) {
        throw new EOFException();
      }
    }
  }

  public void send(Envelope envelope) {
    backlog.add(envelope.weight());
    enqueue(envelope);
  }

  /** Returns false if too much is waiting. */
  boolean offer(Envelope envelope) {
    boolean taken = backlog.tryAdd(envelope.weight());
    if (taken) {
      enqueue(envelope);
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

  private synchronized void enqueue(Envelope envelope) {
    if (!closing) {
      queue.add(envelope);
    }
    if (queue.size() == 1) {
      notifyAll();
    }
  }

  /** Empty once it is closed and all has been taken. */
  private synchronized List<Envelope> take() throws InterruptedException {
    while (queue.isEmpty() && !closing) {
      wait();
    }
    List<Envelope> batch = queue;
    queue = new ArrayList<>();
    return batch;
  }

  private void write() {
    try {
      for (List<Envelope> batch = take(); !batch.isEmpty(); batch = take()) {
        long weight = 0;
        for (Envelope envelope : batch) {
          put(envelope);
          weight += envelope.weight();
        }
        flush();
        backlog.remove(weight);
      }
    } catch (IOException | InterruptedException gone) {
      synchronized (this) {
        closing = true;
      }
    }
  }

  private void put(Envelope envelope) throws IOException {
    int start = out.writerIndex();
    envelope.write(out.writeInt(0));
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
