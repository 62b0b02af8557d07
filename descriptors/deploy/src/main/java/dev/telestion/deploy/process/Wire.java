package dev.telestion.deploy.process;

import dev.telestion.api.internal.Backlog;
import dev.telestion.common.Threads;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One end of the socket between the launcher and a member's process. Sending never blocks. */
public final class Wire implements AutoCloseable {
  private static final int BUFFER = 64 << 10;

  private final SocketChannel channel;
  private final DataInputStream in;
  private final Backlog backlog = new Backlog(this::hasRoom);
  private final Thread writer;
  private volatile Runnable onRoom = () -> {};

  // Guarded by this.
  private List<Envelope> queue = new ArrayList<>();
  private boolean closing;

  // Java 17's streams on a channel cannot read and write at once, hence the two of our own.
  public Wire(SocketChannel channel) {
    this.channel = channel;
    this.in =
        new DataInputStream(
            new BufferedInputStream(
                new InputStream() {
                  @Override
                  public int read() {
                    throw new UnsupportedOperationException();
                  }

                  @Override
                  public int read(byte[] bytes, int offset, int length) throws IOException {
                    return channel.read(ByteBuffer.wrap(bytes, offset, Math.min(length, BUFFER)));
                  }
                },
                BUFFER));
    this.writer = Threads.start("wire", this::write);
  }

  /** Blocks. Null once the other end has gone. */
  public @Nullable Envelope receive() {
    try {
      return Envelope.read(in);
    } catch (IOException gone) {
      return null;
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
    DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(
                new OutputStream() {
                  @Override
                  public void write(int value) {
                    throw new UnsupportedOperationException();
                  }

                  @Override
                  public void write(byte[] bytes, int offset, int length) throws IOException {
                    for (int done = 0; done < length; ) {
                      done +=
                          channel.write(
                              ByteBuffer.wrap(
                                  bytes, offset + done, Math.min(length - done, BUFFER)));
                    }
                  }
                },
                BUFFER));
    try {
      for (List<Envelope> batch = take(); !batch.isEmpty(); batch = take()) {
        long weight = 0;
        for (Envelope envelope : batch) {
          envelope.write(out);
          weight += envelope.weight();
        }
        out.flush();
        backlog.remove(weight);
      }
    } catch (IOException | InterruptedException gone) {
      synchronized (this) {
        closing = true;
      }
    }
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
