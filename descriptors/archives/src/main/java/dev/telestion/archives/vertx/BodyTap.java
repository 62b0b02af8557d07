package dev.telestion.archives.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.function.Consumer;
import jdk.net.ExtendedSocketOptions;

/**
 * Takes one response's body straight from Netty's buffers. Vert.x would copy each part to a new
 * array, and a large download would then touch the whole young generation. The last part, with the
 * end of the response, is left to Vert.x.
 */
public final class BodyTap extends ChannelInboundHandlerAdapter {
  private final ChannelHandlerContext vertx;
  private final Consumer<ByteBuf> consumer;
  private boolean hasBegun;

  private BodyTap(ChannelHandlerContext vertx, Consumer<ByteBuf> consumer) {
    this.vertx = vertx;
    this.consumer = consumer;
  }

  /** On an HTTP/1 connection, before the request is sent. The consumer must keep no buffer. */
  public static BodyTap attach(HttpConnection connection, Consumer<ByteBuf> consumer) {
    BodyTap tap = new BodyTap(((ConnectionBase) connection).channelHandlerContext(), consumer);
    if (!tap.vertx.isRemoved()) {
      tap.vertx.pipeline().addBefore(tap.vertx.name(), null, tap);
    }
    SslHandler tls = tap.vertx.pipeline().get(SslHandler.class);
    if (tls != null) {
      // Otherwise its buffer grows by each read, to megabytes, before it is emptied.
      tls.setDiscardAfterReads(1);
      // Java 17 decrypts a direct buffer in small pieces, each copied to an array and back.
      tap.vertx.channel().config().setAllocator(new ReusingAllocator());
    }
    return tap;
  }

  public void pauseReading() {
    vertx.channel().config().setAutoRead(false);
  }

  public void resumeReading() {
    vertx.channel().config().setAutoRead(true);
  }

  // A simple host holds the body back until the headers are acknowledged, and Linux would wait 40
  // ms with that. Other systems ignore the option.
  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (!hasBegun && context.channel().isActive()) {
      context
          .channel()
          .config()
          .setOption(NioChannelOption.of(ExtendedSocketOptions.TCP_QUICKACK), true);
    }
    context.fireChannelReadComplete();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof LastHttpContent) {
      context.pipeline().remove(this);
    } else if (message instanceof HttpContent part && part.decoderResult().isSuccess()) {
      hasBegun = true;
      try {
        consumer.accept(part.content());
      } finally {
        part.release();
      }
      return;
    }
    context.fireChannelRead(message);
  }
}
