package dev.telestion.resolver.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Points a class's calls of methods that work only once in a JVM at ones that work every time. No
 * hook exists for them, so it edits the class's constant pool (JVMS 4.4), and none of its code.
 */
final class CallRedirects {
  private static final String GUEST = "dev/telestion/resolver/loading/GuestCalls";

  /** From class and method to class and method, with the same parameters. */
  private static final Map<List<String>, List<String>> TARGETS =
      Map.of(
          List.of("java/lang/System", "load"), List.of(GUEST, "load"),
          List.of("java/lang/System", "loadLibrary"), List.of(GUEST, "loadLibrary"),
          List.of("io/netty/util/AttributeKey", "newInstance"),
              List.of("io/netty/util/AttributeKey", "valueOf"),
          List.of("io/netty/channel/ChannelOption", "newInstance"),
              List.of("io/netty/channel/ChannelOption", "valueOf"));

  private static final int COUNT_AT = 8;
  private static final int UTF8 = 1;
  private static final int CLASS = 7;
  private static final int METHOD = 10;
  private static final int NAME_AND_TYPE = 12;

  private CallRedirects() {}

  /** The same array if there is nothing to redirect, or if it is no class that this can read. */
  static byte[] apply(byte[] original) {
    try {
      return redirect(original);
    } catch (IndexOutOfBoundsException | IllegalArgumentException | IOException e) {
      return original;
    }
  }

  /** Whether a class that {@link #apply} has changed loads native code. */
  static boolean loadsNativeCode(byte[] changed) {
    return new String(changed, ISO_8859_1).contains(GUEST);
  }

  private static byte[] redirect(byte[] original) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(original);
    int count = in.getChar(COUNT_AT);
    int[] offsets = new int[count];
    int end = COUNT_AT + 2;
    for (int i = 1; i < count; i++) {
      offsets[i] = end;
      int size = sizeOf(in, end);
      // A long or a double takes two places.
      i += in.get(end) != UTF8 && size == 9 ? 1 : 0;
      end += size;
    }
    ByteBuffer head = null;
    ByteArrayOutputStream added = new ByteArrayOutputStream(0);
    DataOutputStream out = new DataOutputStream(added);
    for (int at : offsets) {
      if (at == 0 || in.get(at) != METHOD) {
        continue;
      }
      int nameAndType = offsets[in.getChar(at + 3)];
      List<String> target =
          TARGETS.get(
              List.of(
                  text(in, offsets[in.getChar(offsets[in.getChar(at + 1)] + 1)]),
                  text(in, offsets[in.getChar(nameAndType + 1)])));
      if (target != null && count + 4 <= Character.MAX_VALUE) {
        for (String name : target) {
          out.writeByte(UTF8);
          out.writeUTF(name);
        }
        out.writeByte(CLASS);
        out.writeChar(count);
        out.writeByte(NAME_AND_TYPE);
        out.writeChar(count + 1);
        out.writeChar(in.getChar(nameAndType + 3));
        head = head != null ? head : ByteBuffer.wrap(Arrays.copyOf(original, end));
        head.putChar(at + 1, (char) (count + 2)).putChar(at + 3, (char) (count + 3));
        count += 4;
      }
    }
    return head == null
        ? original
        : ByteBuffer.allocate(original.length + added.size())
            .put(head.putChar(COUNT_AT, (char) count).array())
            .put(added.toByteArray())
            .put(original, end, original.length - end)
            .array();
  }

  private static int sizeOf(ByteBuffer in, int at) {
    return switch (in.get(at)) {
      case UTF8 -> 3 + in.getChar(at + 1);
      case CLASS, 8, 16, 19, 20 -> 3;
      case 15 -> 4;
      case 3, 4, 9, METHOD, 11, NAME_AND_TYPE, 17, 18 -> 5;
      case 5, 6 -> 9;
      default -> throw new IllegalArgumentException("an unknown kind of constant");
    };
  }

  @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
  private static String text(ByteBuffer in, int at) {
    return new String(in.array(), at + 3, in.getChar(at + 1), ISO_8859_1);
  }
}
