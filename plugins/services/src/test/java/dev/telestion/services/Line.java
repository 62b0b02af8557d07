package dev.telestion.services;

import dev.telestion.common.Threads;
import io.vertx.core.buffer.Buffer;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicInteger;

/** A line to a broker, which breaks in place of one chosen packet. */
public final class Line implements AutoCloseable {
  /** Reads one whole packet. */
  public interface Protocol {
    Packet read(DataInputStream in) throws IOException;
  }

  public record Packet(String kind, Buffer bytes) {}

  public final AtomicInteger cuts = new AtomicInteger();
  private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
  private final int broker;
  private final Protocol protocol;
  private String cutAt = "";
  private int passFirst;
  private boolean pending;

  public Line(int broker, Protocol protocol) throws IOException {
    this.broker = broker;
    this.protocol = protocol;
    Threads.start("line", this::accept);
  }

  public String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  /** The kind is {@code >KIND} towards the broker, and {@code <KIND} from it. */
  public synchronized void cutAt(String kind, int after) {
    cutAt = kind;
    passFirst = after;
  }

  /** Breaks the line at the next packet of any kind. */
  public synchronized void cutNow() {
    pending = true;
  }

  private synchronized boolean breaksAt(String kind) {
    boolean breaks = pending || (kind.equals(cutAt) && passFirst-- == 0);
    pending = false;
    return breaks;
  }

  private void accept() {
    try {
      while (true) {
        Socket near = server.accept();
        Socket far = new Socket(InetAddress.getLoopbackAddress(), broker);
        near.setTcpNoDelay(true);
        far.setTcpNoDelay(true);
        Threads.start("line", () -> carry(near, far, ">"));
        Threads.start("line", () -> carry(far, near, "<"));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void carry(Socket from, Socket to, String direction) {
    try (from;
        to) {
      DataInputStream in = new DataInputStream(new BufferedInputStream(from.getInputStream()));
      for (Packet packet = protocol.read(in);
          !breaksAt(direction + packet.kind());
          packet = protocol.read(in)) {
        to.getOutputStream().write(packet.bytes().getBytes());
      }
      cuts.incrementAndGet();
    } catch (IOException broken) {
      // The other direction has been cut.
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
