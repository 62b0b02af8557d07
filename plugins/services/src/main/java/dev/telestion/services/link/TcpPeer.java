package dev.telestion.services.link;

import dev.telestion.api.WithSupervision;
import dev.telestion.bus.framing.Deframer;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import dev.telestion.bus.framing.LongWait;
import dev.telestion.common.SocketTable;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.vertx.SocketOptions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/** One connection: its frames go to an outlet, as fast as that takes them. */
final class TcpPeer implements FrameSink {
  private static final long BUSY = 1 << 20;
  private static final long LIMIT = 4 << 20;
  private static final int WRITE_OVERHEAD = 192;
  private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(22);

  /** A frame that the peer may not have yet, and the place in the stream where it ends. */
  private record Unconfirmed(long end, Instant published) {}

  private final WithSupervision service;
  private final NetSocket socket;
  private final LinkFrames frames;
  private final Deframer deframer;
  private final Promise<Void> ended = Promise.promise();
  private final Queue<Unconfirmed> unconfirmed = new ArrayDeque<>();
  private long unwritten;
  private long accepted;
  private long handedOver;
  private long lastSignOfLife = System.nanoTime();
  private boolean stopping;
  private boolean abandoned;
  private Future<?> lastWrite = Future.succeededFuture();

  TcpPeer(WithSupervision service, NetSocket socket, LinkFrames frames) {
    this.service = service;
    this.socket = socket;
    this.frames = frames;
    this.deframer = frames.format.newDeframer(this);
    SocketOptions.probeWhenIdle(socket);
    socket.handler(this::read);
    socket.exceptionHandler(cause -> socket.close());
    // Unlike the close, the end comes after the data that a pause held back.
    socket.endHandler(
        v -> {
          deframer.finish();
          ended.tryComplete();
        });
  }

  Future<Void> ended() {
    return ended.future();
  }

  boolean isBusy() {
    return unwritten >= BUSY;
  }

  /** Completes when the bytes are written or dropped. */
  Future<?> write(byte[] bytes, Instant published) {
    if (unwritten >= LIMIT) {
      service.reportDrops(1, "a TCP client reads more slowly than the others");
      return Future.succeededFuture();
    }
    if (unconfirmed.isEmpty()) {
      lastSignOfLife = System.nanoTime();
    }
    long weight = bytes.length + (long) WRITE_OVERHEAD;
    unwritten += weight;
    accepted += bytes.length;
    unconfirmed.add(new Unconfirmed(accepted, published));
    lastWrite =
        socket
            .write(Buffer.buffer(bytes))
            .andThen(
                written -> {
                  unwritten -= weight;
                  handedOver += bytes.length;
                  if (written.failed() && !abandoned) {
                    service.reportDrops(1, "the TCP connection closed before they were sent");
                  }
                });
    return lastWrite;
  }

  /**
   * Asks the system what the peer has acknowledged. It would send the rest whenever the line comes
   * back, however late, and take a quarter of an hour to give up on a peer that lost power.
   */
  Future<Void> checkDelivery(BlockingWorker worker) {
    if (unconfirmed.isEmpty()) {
      return Future.succeededFuture();
    }
    long given = handedOver;
    SocketAddress local = socket.localAddress();
    SocketAddress remote = socket.remoteAddress();
    return worker
        .call(
            () ->
                SocketTable.TCP.onPort(local.port()).stream()
                    .filter(
                        row ->
                            row.remote()
                                .equals(new InetSocketAddress(remote.hostAddress(), remote.port())))
                    .findFirst())
        .onSuccess(
            row -> {
              long confirmed = given - row.map(SocketTable.Row::unacknowledged).orElse(0L);
              int before = unconfirmed.size();
              while (!unconfirmed.isEmpty() && unconfirmed.element().end() <= confirmed) {
                unconfirmed.remove();
              }
              if (unconfirmed.size() < before
                  || row.filter(known -> known.unanswered() > 1).isEmpty()) {
                lastSignOfLife = System.nanoTime();
              }
              if (!unconfirmed.isEmpty()
                  && frames.outgoing.isTooOld(unconfirmed.element().published())) {
                frames.outgoing.dropAsTooOld(unconfirmed.size());
                abandon();
              } else if (System.nanoTime() - lastSignOfLife > SILENCE_NANOS) {
                service.reportDrops(unconfirmed.size(), "the TCP peer no longer answers");
                abandon();
              }
            })
        .mapEmpty();
  }

  /** Passes on what has been read, and completes when the last write has left. */
  Future<?> finish() {
    stopping = true;
    socket.resume();
    return lastWrite;
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    if (!abandoned) {
      frames.frame(bytes, offset, length);
    }
  }

  @Override
  public void skipped(String reason) {
    if (abandoned) {
      return;
    }
    frames.skipped(reason);
    // A new connection is the one sure way to find the next length.
    if (frames.format.framing() == Framing.LENGTH && !reason.equals(Deframer.CUT_SHORT)) {
      service.reportError(
          "Closing the connection with " + socket.remoteAddress() + ": its frames are out of step");
      abandoned = true;
      socket.close();
    }
  }

  @Override
  public void waits(LongWait wait) {
    frames.waits(wait);
  }

  private void abandon() {
    abandoned = true;
    unconfirmed.clear();
    SocketOptions.abort(socket);
  }

  private void read(Buffer bytes) {
    deframer.feed(bytes.getBytes(), bytes.length());
    if (frames.outlet.isFull() && !stopping) {
      socket.pause();
      frames.outlet.whenReady(socket::resume);
    }
  }
}
