package dev.telestion.services.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.Handler;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.NetSocketInternal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Netty's MQTT codec on a socket, behind a filter that skips an oversized message unread. */
public final class MqttPipeline extends ByteToMessageDecoder {
  /** Besides its payload, a PUBLISH has a topic and a packet identifier. */
  public static final int MOST_OVERHEAD = 2 + 65_535 + 2;

  private static final int PUBLISH = 3;

  /** A PUBLISH that was too large to read. It has to be acknowledged, or it would come again. */
  public record Skipped(int qos, int id, String topic, int length) {}

  private final int largestPacket;
  private @Nullable Skipped skipping;
  private int left;

  private MqttPipeline(int largestPacket) {
    this.largestPacket = largestPacket;
  }

  /** The handler gets each {@link MqttMessage} and {@link Skipped}, and must keep none. */
  public static void install(NetSocket socket, int largestPayload, Handler<Object> handler) {
    ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
    int largest = largestPayload + MOST_OVERHEAD;
    vertx
        .pipeline()
        .addBefore(vertx.name(), null, MqttEncoder.INSTANCE)
        .addBefore(vertx.name(), null, new MqttPipeline(largest))
        .addBefore(vertx.name(), null, new MqttDecoder(largest));
    ((NetSocketInternal) socket)
        .messageHandler(
            message -> {
              try {
                handler.handle(message);
              } finally {
                ReferenceCountUtil.release(message);
              }
            });
  }

  public static void write(NetSocket socket, MqttMessage message) {
    ((NetSocketInternal) socket).writeMessage(message);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (left == 0 && !beginPacket(in)) {
      return;
    }
    int now = Math.min(left, in.readableBytes());
    left -= now;
    if (skipping == null) {
      out.add(in.readRetainedSlice(now));
    } else {
      in.skipBytes(now);
      out.addAll(left == 0 ? List.of(skipping) : List.of());
    }
  }

  /**
   * Reads ahead in the fixed header (MQTT 3.1.1, 2.2), and returns false if more bytes must come.
   */
  private boolean beginPacket(ByteBuf in) {
    int start = in.readerIndex();
    int at = start + 1;
    int length = 0;
    for (boolean more = true; more; at++) {
      if (at == in.writerIndex()) {
        return false;
      }
      length |= (in.getByte(at) & 0x7f) << (7 * (at - start - 1));
      more = in.getByte(at) < 0 && at - start < 4;
    }
    skipping = null;
    if (length > largestPacket && in.getUnsignedByte(start) >> 4 == PUBLISH) {
      if (at + 2 > in.writerIndex() || at + 4 + in.getUnsignedShort(at) > in.writerIndex()) {
        return false;
      }
      skipping =
          new Skipped(
              in.getByte(start) >> 1 & 3,
              in.getUnsignedShort(at + 2 + in.getUnsignedShort(at)),
              in.toString(at + 2, in.getUnsignedShort(at), UTF_8),
              length);
    }
    left = at - start + length;
    return true;
  }
}
