package dev.telestion.services.link;

import dev.telestion.api.Outlet;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.SocketTable;
import dev.telestion.services.io.BlockingWorker;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.util.Collections;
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
  private volatile boolean isCountDue;
  private long systemDrops;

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
        .compose(channel -> serve(channel, target, worker))
        .onComplete(started);
  }

  private static DatagramChannel bind(Endpoint local) throws IOException {
    InetSocketAddress address;
    try {
      address = local.resolve();
    } catch (UnknownHostException e) {
      throw local.cannotListen("UDP", e);
    }
    boolean multicast = address.getAddress().isMulticastAddress();
    DatagramChannel channel =
        multicast
            ? DatagramChannel.open(
                address.getAddress() instanceof Inet6Address
                    ? StandardProtocolFamily.INET6
                    : StandardProtocolFamily.INET)
            : DatagramChannel.open();
    try {
      return channel
          .setOption(StandardSocketOptions.SO_RCVBUF, SYSTEM_BUFFER)
          .setOption(StandardSocketOptions.SO_REUSEADDR, multicast)
          .bind(address);
    } catch (IOException | IllegalArgumentException e) {
      channel.close();
      throw local.cannotListen("UDP", e);
    }
  }

  private Future<Void> serve(
      DatagramChannel channel, UdpSender.Target target, BlockingWorker worker) {
    Config config = getConfig();
    Outlet outlet = outlet(config.address());
    InetSocketAddress local = (InetSocketAddress) channel.socket().getLocalSocketAddress();
    BlockingWorker.Job count = () -> countSystemDrops(local);
    Runnable countSoon = () -> context.runOnContext(v -> timeout(1000, id -> worker.run(count)));
    BlockingWorker receiver = new BlockingWorker(this, "udp-receive");
    receiver.run(() -> receive(channel, outlet, countSoon)).onFailure(this::reportFailure);
    UdpSender sender = new UdpSender(this, channel, target);
    if (config.sendAddress() != null) {
      sender.throttle(inlet(config.sendAddress(), frame -> sender.send(frame.bytes())));
    }
    closeAtStop(() -> worker.run(count));
    logger.info(
        "Listening on UDP {} for {}",
        new Endpoint(
            local.getAddress().isAnyLocalAddress() && !config.host().equals("::")
                ? "0.0.0.0"
                : config.host(),
            local.getPort()),
        config.address());
    if (!local.getAddress().isMulticastAddress()) {
      return Future.succeededFuture();
    }
    // An interface may come up later.
    interval(2000, id -> worker.run(() -> joinGroup(channel, local.getAddress())));
    return worker.run(() -> joinGroup(channel, local.getAddress()));
  }

  private void joinGroup(DatagramChannel channel, InetAddress group) throws IOException {
    boolean joined = false;
    for (NetworkInterface each : Collections.list(NetworkInterface.getNetworkInterfaces())) {
      try {
        joined |= each.isUp() && channel.join(group, each).isValid() && !each.isLoopback();
      } catch (IOException e) {
        logger.debug("Cannot join the group on {}: {}", each.getName(), e.getMessage());
      }
    }
    reportOutage(
        joined
            ? null
            : "No network interface is up on which to join the group " + group.getHostAddress());
  }

  private void countSystemDrops(InetSocketAddress local) {
    isCountDue = false;
    long total =
        SocketTable.UDP.onPort(local.getPort()).stream()
            .filter(row -> row.local().equals(local))
            .mapToLong(SocketTable.Row::drops)
            .max()
            .orElse(0);
    reportDrops(total - systemDrops, "the system's UDP buffer overflowed");
    systemDrops = Math.max(systemDrops, total);
  }

  /** The system drops only from a full buffer, so a datagram is received after every drop. */
  private void receive(DatagramChannel channel, Outlet outlet, Runnable countSoon) {
    ByteBuffer datagram = ByteBuffer.allocate(LARGEST_DATAGRAM);
    try {
      while (channel.isOpen()) {
        lastSender = (InetSocketAddress) channel.receive(datagram.clear());
        int length = datagram.position();
        outlet.publish(Buffer.buffer(length).appendBytes(datagram.array(), 0, length));
        if (!isCountDue) {
          isCountDue = true;
          countSoon.run();
        }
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
