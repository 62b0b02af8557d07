package dev.telestion.services.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DeframerTest {
  private final List<Buffer> frames = new ArrayList<>();
  private int tooLong;

  private Deframer deframer(Framing framing, int lengthBytes, int largest) {
    frames.clear();
    return new Deframer(
        new FrameFormat(framing, lengthBytes, largest), frames::add, () -> tooLong++);
  }

  private static Buffer hex(String digits) {
    return Buffer.buffer(HexFormat.of().parseHex(digits.replace(" ", "")));
  }

  @Property(seed = "1", tries = 300)
  void framesSurviveAnySplittingOfTheStream(
      @ForAll Framing framing,
      @ForAll @IntRange(min = 1, max = 4) int lengthBytes,
      @ForAll long seed) {
    Assume.that(framing != Framing.RAW);
    Random random = new Random(seed);
    FrameFormat format = new FrameFormat(framing, lengthBytes, 255);
    List<Buffer> sent = Stream.generate(() -> frame(framing, random)).limit(20).toList();
    Buffer stream = Buffer.buffer();
    sent.forEach(frame -> stream.appendBuffer(format.encode(frame).orElseThrow()));
    Deframer deframer = deframer(framing, lengthBytes, 255);

    for (int at = 0; at < stream.length(); ) {
      int end = Math.min(stream.length(), at + 1 + random.nextInt(1 << random.nextInt(10)));
      assertThat(deframer.feed(stream.getBuffer(at, end))).isTrue();
      at = end;
    }

    assertThat(frames).isEqualTo(sent);
    assertThat(deframer.holdsPartOfAFrame()).isFalse();
  }

  private static Buffer frame(Framing framing, Random random) {
    byte[] bytes = new byte[random.nextInt(framing == Framing.CCSDS ? 7 : 0, 256)];
    random.nextBytes(bytes);
    for (int i = 0; framing == Framing.LINE && i < bytes.length; i++) {
      bytes[i] |= 0x10;
    }
    Buffer frame = Buffer.buffer(bytes);
    return framing == Framing.CCSDS ? frame.setUnsignedShort(4, bytes.length - 7) : frame;
  }

  @Test
  void theShortestAndTheLongestSpacePacketKeepTheirHeaders() {
    Buffer shortest = hex("0801 c000 0000 2a");
    Buffer longest = hex("0801 c001 ffff").appendBytes(new byte[65_536]);

    deframer(Framing.CCSDS, 4, 1 << 20).feed(shortest.copy().appendBuffer(longest));

    assertThat(frames).containsExactly(shortest, longest);
  }

  @Test
  void aLengthIsBigEndianAndDoesNotCountItself() {
    deframer(Framing.LENGTH, 2, 100).feed(hex("0002 abcd 0000"));

    assertThat(frames).containsExactly(hex("abcd"), hex(""));
    assertThat(new FrameFormat(Framing.LENGTH, 1, 1000).encode(Buffer.buffer(new byte[256])))
        .isEmpty();
  }

  @Test
  void anImpossibleLengthEndsTheStream() {
    assertThat(deframer(Framing.LENGTH, 4, 100).feed(hex("ffffffff 00"))).isFalse();
    assertThat(tooLong).isEqualTo(1);
  }

  @Test
  void anOverlongLineIsSkippedWithoutBeingKept() {
    Deframer deframer = deframer(Framing.LINE, 4, 4);

    Stream.of("1234\r", "\n12345\n123456", "789")
        .forEach(read -> deframer.feed(Buffer.buffer(read)));
    assertThat(deframer.holdsPartOfAFrame()).isFalse();
    deframer.feed(Buffer.buffer("0\nok\n"));

    assertThat(frames).map(Buffer::toString).containsExactly("1234", "ok");
    assertThat(tooLong).isEqualTo(2);
  }
}
