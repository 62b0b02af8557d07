package dev.telestion.services.link;

import dev.telestion.api.Outlet;
import dev.telestion.api.WithSupervision;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;

/** One connection: its frames go to an outlet, as fast as that takes them. */
final class TcpPeer {
  private static final long BUSY = 1 << 20;
  private static final long LIMIT = 4 << 20;
  private static final int WRITE_OVERHEAD = 192;

  private final WithSupervision service;
  private final NetSocket socket;
  private final Outlet outlet;
  private final Deframer deframer;
  private final Promise<Void> ended = Promise.promise();
  private long unwritten;
  private boolean stopping;
  private Future<?> lastWrite = Future.succeededFuture();

  TcpPeer(WithSupervision service, NetSocket socket, FrameFormat format, Outlet outlet) {
    this.service = service;
    this.socket = socket;
    this.outlet = outlet;
    String tooLong =
        "a frame is longer than maxFrameSize (%d bytes); is the framing right?"
            .formatted(format.maxFrameSize());
    this.deframer = new Deframer(format, outlet::publish, () -> service.reportDrops(1, tooLong));
    socket.handler(this::read);
    socket.exceptionHandler(cause -> socket.close());
    // Unlike the close, the end comes after the data that a pause held back.
    socket.endHandler(v -> end());
  }

  Future<Void> ended() {
    return ended.future();
  }

  boolean isBusy() {
    return unwritten >= BUSY;
  }

  /** Completes when the bytes are written or dropped. */
  Future<?> write(Buffer bytes) {
    if (unwritten >= LIMIT) {
      service.reportDrops(1, "a TCP client reads more slowly than the others");
      return Future.succeededFuture();
    }
    long weight = bytes.length() + (long) WRITE_OVERHEAD;
    unwritten += weight;
    lastWrite =
        socket
            .write(bytes)
            .andThen(
                written -> {
                  unwritten -= weight;
                  if (written.failed()) {
                    service.reportDrops(1, "the TCP connection closed before they were sent");
                  }
                });
    return lastWrite;
  }

  /** Passes on what has been read, and completes when the last write has left. */
  Future<?> finish() {
    stopping = true;
    socket.resume();
    return lastWrite;
  }

  private void read(Buffer bytes) {
    if (!deframer.feed(bytes)) {
      service.reportError(
          "Closing the connection with " + socket.remoteAddress() + ": its frames are out of step");
      socket.handler(ignored -> {});
      socket.close();
    } else if (outlet.isFull() && !stopping) {
      socket.pause();
      outlet.whenReady(socket::resume);
    }
  }

  private void end() {
    if (deframer.holdsPartOfAFrame()) {
      service.reportDrops(1, "the TCP connection closed in the middle of a frame");
    }
    ended.tryComplete();
  }
}
