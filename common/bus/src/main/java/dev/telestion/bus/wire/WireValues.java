package dev.telestion.bus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.BusMessage;
import dev.telestion.bus.wire.WireMessage.Carried;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes values to the wire and reads them back with the types that they had. Each begins with a
 * tag. JSON text would not do: it has no NaN, and forgets whether a number was a float, a double or
 * a decimal. The same form serves for bodies, for the messages around them, and for the launcher's
 * settings, whose records are written component by component.
 */
final class WireValues {
  /** A body that has been written already, so that its sender may go on to change it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Frozen(byte[] bytes) {}

  private record Form<T>(
      Class<T> type, BiConsumer<ByteBuf, T> writer, Function<ByteBuf, @Nullable Object> reader) {
    void write(ByteBuf out, Object value) {
      writer.accept(out, type.cast(value));
    }
  }

  /** The bodies for which the event bus has a codec of its own. A form's place is its tag. */
  private static final List<Form<?>> BODIES =
      List.of(
          new Form<>(
              Buffer.class,
              (out, buffer) -> writeBytes(out, buffer.getBytes()),
              in -> Buffer.buffer(readBytes(in))),
          new Form<>(String.class, WireValues::writeText, WireValues::readText),
          new Form<>(Long.class, ByteBuf::writeLong, ByteBuf::readLong),
          new Form<>(Integer.class, ByteBuf::writeInt, ByteBuf::readInt),
          new Form<>(Boolean.class, ByteBuf::writeBoolean, ByteBuf::readBoolean),
          new Form<>(Double.class, ByteBuf::writeDouble, ByteBuf::readDouble),
          new Form<>(Float.class, ByteBuf::writeFloat, ByteBuf::readFloat),
          new Form<>(Short.class, (out, number) -> out.writeShort(number), ByteBuf::readShort),
          new Form<>(Byte.class, (out, number) -> out.writeByte(number), ByteBuf::readByte),
          new Form<>(Character.class, (out, letter) -> out.writeChar(letter), ByteBuf::readChar),
          new Form<>(byte[].class, WireValues::writeBytes, WireValues::readBytes),
          asText(BigDecimal.class, BigDecimal::new),
          asText(BigInteger.class, BigInteger::new),
          new Form<>(
              JsonObject.class,
              (out, object) -> writeFields(out, object.getMap()),
              in -> new JsonObject(readFields(in))),
          new Form<>(
              JsonArray.class,
              (out, array) -> writeItems(out, array.getList()),
              in -> new JsonArray(readItems(in))));

  private static final List<Form<?>> FORMS = allForms();
  private static final int NULL = -1;

  private static final ClassValue<Integer> TAGS =
      new ClassValue<>() {
        @Override
        protected Integer computeValue(Class<?> type) {
          int tag = 0;
          while (!FORMS.get(tag).type().isAssignableFrom(type)
              || (FORMS.get(tag).type() == Record.class && !isOurs(type))) {
            tag++;
          }
          return tag;
        }
      };

  private WireValues() {}

  private static List<Form<?>> allForms() {
    List<Form<?>> forms = new ArrayList<>(BODIES);
    forms.add(new Form<>(List.class, WireValues::writeItems, WireValues::readItems));
    forms.add(new Form<>(Map.class, WireValues::writeFields, WireValues::readFields));
    forms.add(
        new Form<>(
            Map.Entry.class,
            (out, entry) -> writeText(writeText(out, entry.getKey()), entry.getValue()),
            in -> Map.entry(readText(in), readText(in))));
    forms.add(asText(Instant.class, Instant::parse));
    forms.add(asText(Duration.class, Duration::parse));
    forms.add(asText(Path.class, Path::of));
    // JSON shows a constant by its name, and a record's constructor gets it back.
    forms.add(
        new Form<>(
            Enum.class, (out, constant) -> writeText(out, constant.name()), WireValues::readText));
    // Every frame needs these three, so they do without reflection.
    forms.add(new Form<>(Carried.class, WireValues::writeCarried, WireValues::readCarried));
    forms.add(
        new Form<>(
            WireMessage.Deliver.class,
            (out, delivery) -> writeCarried(out.writeInt(delivery.lane()), delivery.message()),
            in -> new WireMessage.Deliver(in.readInt(), readCarried(in))));
    forms.add(
        new Form<>(
            WireMessage.Post.class,
            (out, post) -> writeCarried(out, post.message()).writeBoolean(post.isPatient()),
            in -> new WireMessage.Post(readCarried(in), in.readBoolean())));
    Stream.of(WireMessage.class.getDeclaredClasses())
        .sorted(Comparator.comparing(Class::getName))
        .forEach(
            type ->
                forms.add(new Form<>(type, WireValues::writeRecord, in -> readRecord(in, type))));
    forms.add(
        new Form<>(
            Record.class,
            (out, record) -> writeRecord(writeText(out, record.getClass().getName()), record),
            in -> readRecord(in, RecordShape.named(readText(in)))));
    // What else an outlet's JSON may hold travels as Jackson sees it.
    forms.add(
        new Form<>(
            Object.class,
            (out, other) -> write(out, Json.decodeValue(Json.encode(other))),
            WireValues::read));
    return List.copyOf(forms);
  }

  /** False for a body that needs a codec of the service's own. */
  static boolean isBody(@Nullable Object value) {
    return value == null || TAGS.get(value.getClass()) < BODIES.size();
  }

  /** A buffer stays as it is, since nobody changes one that an outlet has published. */
  static @Nullable Object freeze(@Nullable Object body) {
    if (body == null || body instanceof Buffer) {
      return body;
    }
    ByteBuf out = Unpooled.buffer();
    write(out, body);
    return new Frozen(ByteBufUtil.getBytes(out));
  }

  static Carried published(BusMessage message) {
    return new Carried(
        message.address(),
        freeze(message.body()),
        message.headers(),
        message.micros(),
        /* isSend= */ false,
        0);
  }

  /** Of a body that is ready for the wire. */
  static int lengthOf(@Nullable Object body) {
    return body instanceof Frozen frozen
        ? frozen.bytes().length
        : body instanceof Buffer buffer ? buffer.length() : 0;
  }

  static void write(ByteBuf out, @Nullable Object value) {
    if (value == null) {
      out.writeByte(NULL);
    } else if (value instanceof Frozen frozen) {
      out.writeBytes(frozen.bytes());
    } else {
      int tag = TAGS.get(value.getClass());
      FORMS.get(tag).write(out.writeByte(tag), value);
    }
  }

  static @Nullable Object read(ByteBuf in) {
    int tag = in.readByte();
    return tag == NULL ? null : FORMS.get(tag).reader().apply(in);
  }

  /** The launcher cannot load a service's records. */
  private static boolean isOurs(Class<?> type) {
    return type.getName().startsWith("dev.telestion.");
  }

  private static <T> Form<T> asText(Class<T> type, Function<String, Object> parser) {
    return new Form<>(type, WireValues::writeText, in -> parser.apply(readText(in)));
  }

  private static ByteBuf writeCarried(ByteBuf out, Carried message) {
    write(writeText(out, message.address()), message.body());
    writeItems(out, message.headers());
    return out.writeLong(message.micros())
        .writeBoolean(message.isSend())
        .writeLong(message.request());
  }

  @SuppressWarnings("unchecked") // The items are the headers.
  private static Carried readCarried(ByteBuf in) {
    return new Carried(
        readText(in),
        read(in),
        (List<Map.Entry<String, String>>) (List<?>) readItems(in),
        in.readLong(),
        in.readBoolean(),
        in.readLong());
  }

  private static void writeRecord(ByteBuf out, Object record) {
    RecordShape shape = RecordShape.of(record.getClass());
    for (int i = 0; i < shape.size(); i++) {
      write(out, shape.component(record, i));
    }
  }

  private static Object readRecord(ByteBuf in, Class<?> type) {
    RecordShape shape = RecordShape.of(type);
    @Nullable Object[] components = new Object[shape.size()];
    for (int i = 0; i < components.length; i++) {
      components[i] = read(in);
    }
    return shape.make(components);
  }

  private static void writeItems(ByteBuf out, List<?> items) {
    out.writeInt(items.size());
    items.forEach(item -> write(out, item));
  }

  private static List<@Nullable Object> readItems(ByteBuf in) {
    List<@Nullable Object> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(read(in));
    }
    return items;
  }

  private static void writeFields(ByteBuf out, Map<?, ?> fields) {
    out.writeInt(fields.size());
    fields.forEach((name, value) -> write(writeText(out, name), value));
  }

  private static Map<String, @Nullable Object> readFields(ByteBuf in) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      fields.put(readText(in), read(in));
    }
    return fields;
  }

  private static ByteBuf writeText(ByteBuf out, Object text) {
    return writeBytes(out, String.valueOf(text).getBytes(UTF_8));
  }

  private static String readText(ByteBuf in) {
    return new String(readBytes(in), UTF_8);
  }

  private static ByteBuf writeBytes(ByteBuf out, byte[] bytes) {
    return out.writeInt(bytes.length).writeBytes(bytes);
  }

  private static byte[] readBytes(ByteBuf in) {
    byte[] bytes = new byte[in.readInt()];
    in.readBytes(bytes);
    return bytes;
  }
}
