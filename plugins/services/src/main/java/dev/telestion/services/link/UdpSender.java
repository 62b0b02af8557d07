package dev.telestion.services.link;

import dev.telestion.api.Inlet;
import dev.telestion.api.WithSupervision;
import dev.telestion.common.Failures;
import dev.telestion.services.io.Batcher;
import dev.telestion.services.io.BlockingWorker;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;

/** Sends datagrams in order, off the event loop, and closes the channel at the stop. */
public final class UdpSender {
  /** Where datagrams go now. It may block. */
  @FunctionalInterface
  public interface Target {
    InetSocketAddress find() throws IOException;
  }

  private final WithSupervision service;
  private final DatagramChannel channel;
  private final Target target;
  private final Batcher<Buffer> batcher;

  public UdpSender(WithSupervision service, DatagramChannel channel, Target target) {
    this.service = service;
    this.channel = channel;
    this.target = target;
    BlockingWorker worker = new BlockingWorker(service, "udp-send");
    this.batcher = new Batcher<>(batch -> worker.run(() -> sendAll(batch)));
    service.closeAtStop(() -> batcher.drained().compose(v -> worker.run(channel::close)));
  }

  public void send(Buffer datagram) {
    batcher.add(datagram, datagram.length());
  }

  public boolean isFull() {
    return batcher.isFull();
  }

  void throttle(Inlet source) {
    batcher.throttle(source);
  }

  private void sendAll(List<Buffer> datagrams) {
    InetSocketAddress to;
    try {
      to = target.find();
      channel.setOption(StandardSocketOptions.SO_BROADCAST, true);
    } catch (IOException e) {
      drop(datagrams.size(), e);
      return;
    }
    for (Buffer datagram : datagrams) {
      try {
        channel.send(ByteBuffer.wrap(datagram.getBytes()), to);
      } catch (IOException | IllegalArgumentException e) {
        drop(1, e);
      }
    }
  }

  private void drop(int count, Exception cause) {
    service.reportDrops(count, "cannot send by UDP: " + Failures.reason(cause));
  }
}
