package dev.telestion.bus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.Backlog;
import dev.telestion.bus.BusMessage;
import io.netty.buffer.ByteBuf;
import io.vertx.core.buffer.Buffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One item on the wire between the launcher and a member's process. Both ends are one build, so the
 * format has no version.
 *
 * @param number a count, a time in microseconds, or the request that is answered
 * @param replyTo the number under which an answer is awaited, or 0
 */
public record Envelope(
    Type type,
    String address,
    long number,
    long replyTo,
    Map<String, String> headers,
    BodyKind kind,
    Buffer bytes) {
  private static final Buffer EMPTY = Buffer.buffer(0);

  public enum Type {
    // Both ways.
    PUBLISH,
    SEND,
    REPLY,
    REQUEST_FAILED,
    // To the process.
    SETUP,
    FULL,
    ROOM,
    CHECK_HEALTH,
    STOP,
    // To the launcher.
    PUBLISH_PATIENTLY,
    LISTEN,
    UNLISTEN,
    HANDLED,
    STARTED,
    FAILED,
    FINISHED,
    STOPPED,
    HEALTH,
    ERROR,
    DROPS,
    OUTAGE;

    private static final List<Type> ALL = List.of(values());
  }

  /** Null text stays null. */
  public static Envelope of(Type type, @Nullable String text) {
    return new Envelope(
        type,
        "",
        0,
        0,
        Map.of(),
        text == null ? BodyKind.NULL : BodyKind.STRING,
        text == null ? EMPTY : Buffer.buffer(text));
  }

  public static Envelope of(Type type, String address, long number) {
    return new Envelope(type, address, number, 0, Map.of(), BodyKind.NULL, EMPTY);
  }

  /** What an outlet has published, whose bytes do not change. */
  static Envelope of(Type type, BusMessage message, BodyKind kind) {
    return new Envelope(
        type,
        message.address(),
        message.micros(),
        0,
        message.headers(),
        kind,
        kind.compareTo(BodyKind.BYTES) <= 0 ? message.bytes() : kind.encode(message.body()));
  }

  public @Nullable String text() {
    return kind == BodyKind.NULL ? null : bytes.toString();
  }

  Envelope with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Envelope(type, address, number, replyTo, more, kind, bytes);
  }

  BusMessage toMessage() {
    return new BusMessage(
        address,
        requireNonNullElse(kind.decode(bytes), bytes),
        bytes,
        bytes.length(),
        headers,
        number,
        null);
  }

  int weight() {
    return Backlog.weightOf(bytes.length());
  }

  @SuppressWarnings("EnumOrdinal") // Both ends are one build.
  void write(ByteBuf out) {
    out.writeByte(type.ordinal()).writeByte(kind.ordinal()).writeLong(number).writeLong(replyTo);
    writeText(address, out);
    out.writeInt(headers.size());
    for (Map.Entry<String, String> header : headers.entrySet()) {
      writeText(header.getKey(), out);
      writeText(header.getValue(), out);
    }
    out.writeInt(bytes.length()).writeBytes(bytes.getBytes());
  }

  static Envelope read(ByteBuf in) {
    Type type = Type.ALL.get(in.readByte());
    BodyKind kind = BodyKind.ALL.get(in.readByte());
    long number = in.readLong();
    long replyTo = in.readLong();
    String address = readText(in);
    int count = in.readInt();
    Map<String, String> headers =
        count == 0 ? Map.of() : new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (int i = 0; i < count; i++) {
      headers.put(readText(in), readText(in));
    }
    return new Envelope(
        type, address, number, replyTo, headers, kind, Buffer.buffer(readBytes(in)));
  }

  private static void writeText(String text, ByteBuf out) {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length).writeBytes(bytes);
  }

  private static String readText(ByteBuf in) {
    return new String(readBytes(in), UTF_8);
  }

  private static byte[] readBytes(ByteBuf in) {
    byte[] bytes = new byte[in.readInt()];
    in.readBytes(bytes);
    return bytes;
  }
}
