package dev.telestion.common.vertx;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.impl.ConnectionBase;

/**
 * Drops 1xx answers (RFC 9110, 15.2). Vert.x knows only 100 and 103, and takes others for final.
 */
public final class InterimAnswers extends ChannelInboundHandlerAdapter {
  private boolean within;

  private InterimAnswers() {}

  /** On a new HTTP/1 connection. */
  public static void skipOn(HttpConnection connection) {
    ChannelHandlerContext vertx = ((ConnectionBase) connection).channelHandlerContext();
    if (!vertx.isRemoved()) {
      vertx.pipeline().addBefore(vertx.name(), null, new InterimAnswers());
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    within |= message instanceof HttpResponse head && head.status().code() / 100 == 1;
    if (within) {
      within = !(message instanceof LastHttpContent);
      ReferenceCountUtil.release(message);
    } else {
      context.fireChannelRead(message);
    }
  }
}
