package dev.telestion.services.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.NetSocketInternal;
import java.util.Map;
import jdk.net.ExtendedSocketOptions;

/** The options of a TCP connection that Vert.x does not offer. */
public final class SocketOptions {
  private SocketOptions() {}

  /** The system then closes an idle connection 22 s after its peer last answered. */
  public static void probeWhenIdle(NetSocket socket) {
    Map.of(
            ExtendedSocketOptions.TCP_KEEPIDLE,
            10,
            ExtendedSocketOptions.TCP_KEEPINTERVAL,
            3,
            ExtendedSocketOptions.TCP_KEEPCOUNT,
            4)
        .forEach(
            (option, value) ->
                channelOf(socket).config().setOption(NioChannelOption.of(option), value));
  }

  /** Closes at once, so that nothing which still waits in a buffer is sent. */
  public static void abort(NetSocket socket) {
    Channel channel = channelOf(socket);
    if (channel.isOpen()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
      var unused = channel.pipeline().firstContext().close();
    }
  }

  /** Runs the action whenever bytes arrive, also those of an unfinished TLS record. */
  public static void onEachRead(NetSocket socket, Runnable action) {
    channelOf(socket)
        .pipeline()
        .addFirst(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object bytes) {
                action.run();
                context.fireChannelRead(bytes);
              }
            });
  }

  private static Channel channelOf(NetSocket socket) {
    return ((NetSocketInternal) socket).channelHandlerContext().channel();
  }
}
