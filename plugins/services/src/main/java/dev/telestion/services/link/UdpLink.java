package dev.telestion.services.link;

import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.BlockingWorker;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import org.jspecify.annotations.Nullable;

/**
 * Datagrams to the bus and back. It receives on a thread of its own: a sender cannot be paused, and
 * the system's buffer would overflow while another service kept the event loop busy.
 */
public final class UdpLink extends TelestionVerticle<UdpLink.Config>
    implements WithFlow, WithTiming {
  private static final int LARGEST_DATAGRAM = 65_535;
  private static final int SYSTEM_BUFFER = 4 << 20;

  record Config(
      String host,
      int port,
      String address,
      @Nullable String sendAddress,
      @Nullable String remote) {
    Config() {
      this("127.0.0.1", 0, "tm", null, null);
    }
  }

  private volatile @Nullable InetSocketAddress lastSender;

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    UdpSender.Target target =
        config.remote() == null
            ? this::lastSender
            : Endpoint.parse("remote", config.remote())::resolve;
    // A socket on loopback could send to no other machine.
    boolean onlySends =
        config.port() == 0 && config.remote() != null && !config().containsKey("host");
    Endpoint local = new Endpoint(onlySends ? "0.0.0.0" : config.host(), config.port());
    BlockingWorker worker = new BlockingWorker(this, "udp-control");
    worker
        .call(() -> bind(local))
        .onSuccess(channel -> serve(channel, target, worker))
        .<Void>mapEmpty()
        .onComplete(started);
  }

  private static DatagramChannel bind(Endpoint local) throws IOException {
    DatagramChannel channel = DatagramChannel.open();
    try {
      return channel
          .setOption(StandardSocketOptions.SO_RCVBUF, SYSTEM_BUFFER)
          .bind(local.resolve());
    } catch (IOException | IllegalArgumentException e) {
      channel.close();
      throw local.cannotListen("UDP", e);
    }
  }

  private void serve(DatagramChannel channel, UdpSender.Target target, BlockingWorker worker) {
    Config config = getConfig();
    Outlet outlet = outlet(config.address());
    BlockingWorker receiver = new BlockingWorker(this, "udp-receive");
    receiver.run(() -> receive(channel, outlet)).onFailure(this::reportFailure);
    UdpSender sender = new UdpSender(this, channel, target);
    if (config.sendAddress() != null) {
      sender.throttle(inlet(config.sendAddress(), frame -> sender.send(frame.bytes())));
    }
    int port = channel.socket().getLocalPort();
    SystemDrops drops =
        new SystemDrops((InetSocketAddress) channel.socket().getLocalSocketAddress());
    BlockingWorker.Job count =
        () -> reportDrops(drops.sinceLastLook(), "the system's UDP buffer overflowed");
    interval(1000, id -> worker.run(count));
    closeAtStop(() -> worker.run(count));
    logger.info("Listening on UDP {} for {}", new Endpoint(config.host(), port), config.address());
  }

  private void receive(DatagramChannel channel, Outlet outlet) {
    ByteBuffer datagram = ByteBuffer.allocate(LARGEST_DATAGRAM);
    try {
      while (channel.isOpen()) {
        lastSender = (InetSocketAddress) channel.receive(datagram.clear());
        int length = datagram.position();
        outlet.publish(Buffer.buffer(length).appendBytes(datagram.array(), 0, length));
      }
    } catch (ClosedChannelException stopped) {
      // This is how the stop ends the wait.
    } catch (IOException e) {
      throw new ServiceFailure("Cannot receive by UDP: " + Failures.reason(e));
    }
  }

  private InetSocketAddress lastSender() throws IOException {
    InetSocketAddress sender = lastSender;
    if (sender == null) {
      throw new IOException("nobody has sent a datagram yet, and remote is not set");
    }
    return sender;
  }
}
