package dev.telestion.archives.transport;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.archives.vertx.BodyTap;
import dev.telestion.common.http.Origin;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response, for a thread that may block. The event loop fills one buffer while
 * that thread empties the other, and the host is made to wait when both are full.
 */
final class HttpExchange implements AutoCloseable {
  private static final int BATCH = 128 * 1024;
  private static final long TICK_MILLIS = 100;

  private final HttpClients.Client client;
  private final Origin origin;
  private final RequestOptions options;
  private final Duration patience;

  private @Nullable HttpClientRequest request;
  private @Nullable HttpClientResponse response;
  private @Nullable BodyTap tap;
  private @Nullable Throwable failure;
  private byte[] filling = new byte[0];
  private byte[] spare = new byte[0];
  private int filled;
  private boolean paused;
  private boolean ended;
  private boolean closed;
  private long lastSignOfLife = System.nanoTime();

  HttpExchange(
      HttpClients.Client client, Origin origin, RequestOptions options, Duration patience) {
    this.client = client;
    this.origin = origin;
    this.options = options;
    this.patience = patience;
  }

  /** Sends the request and waits for the status and headers. */
  HttpClientResponse send() throws TransferException, InterruptedIOException {
    client
        .context()
        .runOnContext(
            ignored ->
                client
                    .http()
                    .compose(http -> http.request(options))
                    .onSuccess(this::onConnected)
                    .onFailure(this::onFailure));
    synchronized (this) {
      while (response == null) {
        awaitNews();
      }
      return response;
    }
  }

  /** Passes the next part of the body on, or returns false at its end. */
  boolean pump(Sink sink, long room) throws TransferException, IOException {
    byte[] batch;
    int length;
    synchronized (this) {
      if (filled > 0 && filled < BATCH && !ended && failure == null) {
        tick();
      }
      while (filled == 0 && !ended) {
        awaitNews();
      }
      batch = filling;
      length = filled;
      filling = spare;
      spare = batch;
      filled = 0;
      if (paused) {
        paused = false;
        lastSignOfLife = System.nanoTime();
        client.context().runOnContext(ignored -> requireNonNull(tap).resumeReading());
      }
    }
    if (length > room) {
      throw TransferFailures.tooLarge(sink.size() + room);
    }
    sink.write(batch, length);
    return length > 0;
  }

  private void awaitNews() throws TransferException, InterruptedIOException {
    if (failure != null) {
      Kind stage = response != null ? Kind.CUT : request != null ? Kind.DROPPED : Kind.UNREACHABLE;
      throw TransferFailures.of(failure, origin, options.getProxyOptions(), stage);
    }
    if (System.nanoTime() - lastSignOfLife > patience.toNanos()) {
      throw TransferFailures.silent(origin, patience);
    }
    tick();
  }

  @SuppressWarnings("WaitNotInLoop") // The callers loop, and an early return does no harm.
  private void tick() throws InterruptedIOException {
    try {
      wait(TICK_MILLIS);
    } catch (InterruptedException e) {
      throw RetryPolicy.interrupted();
    }
  }

  private void onConnected(HttpClientRequest connected) {
    synchronized (this) {
      request = connected;
      tap = BodyTap.attach(connected.connection(), this::onData);
      lastSignOfLife = System.nanoTime();
    }
    connected.exceptionHandler(this::onFailure);
    connected.send().onSuccess(this::onHead).onFailure(this::onFailure);
    abortIfClosed();
  }

  private synchronized void onHead(HttpClientResponse head) {
    head.handler(last -> onData(Unpooled.wrappedBuffer(last.getBytes())))
        .endHandler(ignored -> onEnd())
        .exceptionHandler(this::onFailure);
    response = head;
    lastSignOfLife = System.nanoTime();
    notifyAll();
  }

  private synchronized void onData(ByteBuf data) {
    int length = data.readableBytes();
    if (filled + length > filling.length) {
      filling = Arrays.copyOf(filling, Math.max(filled + length, 2 * filling.length));
    }
    data.readBytes(filling, filled, length);
    filled += length;
    lastSignOfLife = System.nanoTime();
    if (filled >= 4 * BATCH) {
      paused = true;
      requireNonNull(tap).pauseReading();
    }
    if (filled >= BATCH) {
      notifyAll();
    }
  }

  private synchronized void onEnd() {
    ended = true;
    // The connection may serve another request now.
    paused = false;
    requireNonNull(tap).resumeReading();
    notifyAll();
  }

  private synchronized void onFailure(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
    notifyAll();
  }

  private void abortIfClosed() {
    HttpClientRequest unfinished;
    synchronized (this) {
      unfinished = closed && !ended ? request : null;
    }
    if (unfinished != null) {
      unfinished.reset();
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    client.context().runOnContext(ignored -> abortIfClosed());
  }
}
