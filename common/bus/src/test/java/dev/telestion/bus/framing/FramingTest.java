package dev.telestion.bus.framing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramingTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SEED = "14";

  private static FrameFormat format(Framing framing) {
    Map<String, Object> settings =
        Map.of("maxFrameSize", 700, "lengthBytes", 2, "syncWord", "1ACFFC1D", "lengthOffset", 4);
    return FrameFormat.of(settings::get, framing);
  }

  /** Bytes that mean something to one framing or another are more likely than others. */
  private static byte[] bytes(Random random, int length) {
    byte[] special = HEX.parseHex("00c0dbdcdd0a0dff1a");
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] =
          random.nextInt(4) == 0
              ? special[random.nextInt(special.length)]
              : (byte) random.nextInt();
    }
    return bytes;
  }

  private static byte[] frame(Framing framing, Random random, int number) {
    byte[] body = bytes(random, 1 + random.nextInt(random.nextBoolean() ? 8 : 600));
    return switch (framing) {
      case LINE -> Base64.getEncoder().encode(Arrays.copyOf(body, Math.min(body.length, 500)));
      case CCSDS ->
          ByteBuffer.allocate(6 + body.length)
              .putShort((short) 0x0123)
              .putShort((short) (0xc000 | number))
              .putShort((short) (body.length - 1))
              .put(body)
              .array();
      case SYNC ->
          ByteBuffer.allocate(6 + body.length)
              .putInt(0x1acffc1d)
              .putShort((short) body.length)
              .put(body)
              .array();
      default -> body;
    };
  }

  private static Receiver cut(FrameFormat format, byte[] stream, Random random) {
    return new Receiver(format).feed(stream, random).finish();
  }

  private static List<String> append(
      ByteArrayOutputStream stream, Framing framing, Random random, int first, int count)
      throws Exception {
    List<String> sent = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] frame = frame(framing, random, first + i);
      sent.add(HEX.formatHex(frame));
      stream.writeBytes(format(framing).encode(frame));
    }
    return sent;
  }

  @Property(seed = SEED, tries = 2000)
  void anyFramesSurviveAnyChunking(@ForAll Framing framing, @ForAll long seed) throws Exception {
    Random random = new Random(seed);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<String> sent = append(stream, framing, random, 0, 1 + random.nextInt(12));

    Receiver found = cut(format(framing), stream.toByteArray(), random);

    assertThat(framing == Framing.RAW ? List.of(String.join("", found.frames)) : found.frames)
        .isEqualTo(framing == Framing.RAW ? List.of(String.join("", sent)) : sent);
    assertThat(found.skips).isZero();
  }

  @Provide
  Arbitrary<Framing> recovering() {
    return Arbitraries.of(
        Framing.LINE,
        Framing.HEX,
        Framing.KISS,
        Framing.SLIP,
        Framing.COBS,
        Framing.SYNC,
        Framing.CCSDS);
  }

  @Property(seed = SEED, tries = 3000)
  void goodFramesSurviveNoiseACutFrameOrAnEndlessOne(
      @ForAll("recovering") Framing framing, @ForAll long seed) throws Exception {
    Random random = new Random(seed);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<String> before = append(stream, framing, random, 0, 3);
    byte[] whole = format(framing).encode(frame(framing, random, 3));
    int kind = random.nextInt(3);
    byte[] endless = new byte[5000];
    Arrays.fill(endless, (byte) 'z');
    int damageAt = stream.size();
    stream.writeBytes(
        kind == 0
            ? bytes(random, 1 + random.nextInt(300))
            : kind == 1 ? Arrays.copyOf(whole, 1 + random.nextInt(whole.length - 1)) : endless);
    // These have no mark at a frame's start, so what has no end runs into the next frame.
    if (framing == Framing.LINE || framing == Framing.HEX || framing == Framing.COBS) {
      stream.write(framing == Framing.COBS ? 0 : '\n');
    }
    List<String> after = append(stream, framing, random, 4, 12);

    int firstSafe = 0;
    if (kind == 1 && (framing == Framing.SYNC || framing == Framing.CCSDS)) {
      // Nothing tells a cut frame from a whole one if its length leads just to a later frame.
      ByteBuffer wire = ByteBuffer.wrap(stream.toByteArray());
      int claimedEnd = damageAt + (framing == Framing.SYNC ? 6 : 7) + wire.getChar(damageAt + 4);
      int boundary = wire.limit();
      for (int i = after.size() - 1; i >= 0; boundary -= after.get(i--).length() / 2) {
        Assume.that(claimedEnd != boundary);
        // A length is trusted, so a cut packet may cost those that begin within it.
        firstSafe = framing == Framing.CCSDS && boundary > claimedEnd ? i + 1 : firstSafe;
      }
    }

    Receiver found = cut(format(framing), stream.toByteArray(), random);

    assertThat(found.frames)
        .startsWith(before.toArray(new String[0]))
        .endsWith(after.subList(firstSafe, 12).toArray(new String[0]));
    if (kind == 2) {
      assertThat(found.skips).isEqualTo(1);
      assertThat(found.frames).hasSize(15);
    }
  }

  @Property(seed = SEED, tries = 300)
  void aCcsdsStreamJoinedInMidPacketIsCountedAndFindsItsStep(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    stream.write(0xff);
    stream.writeBytes(bytes(random, random.nextInt(200)));
    List<String> sent = append(stream, Framing.CCSDS, random, 0, 20);

    Receiver found = cut(format(Framing.CCSDS), stream.toByteArray(), random);

    assertThat(found.skips).isPositive();
    assertThat(found.frames).endsWith(sent.subList(1, 20).toArray(new String[0]));
  }

  @Property(seed = SEED, tries = 50)
  void anEndlessFrameTakesBoundedMemory(@ForAll Framing framing, @ForAll byte filler) {
    Deframer deframer =
        format(framing)
            .newDeframer(
                new FrameSink() {
                  @Override
                  public void frame(byte[] bytes, int offset, int length) {
                    assertThat(length).isLessThanOrEqualTo(700);
                  }

                  @Override
                  public void skipped(String reason) {
                    assertThat(reason).isNotEmpty();
                  }
                });
    byte[] block = new byte[4096];
    Arrays.fill(block, filler);
    for (int i = 0; i < 50; i++) {
      deframer.feed(block, block.length);
    }

    assertThat(deframer.buffer.length).isLessThan(64_000);
  }

  @ParameterizedTest
  @CsvSource({
    "KISS, 01c0db, c00001dbdcdbddc0",
    "SLIP, 01c0db, c001dbdcdbddc0",
    "COBS, 11220033, 031122023300",
    "COBS, 00, 010100",
    "HEX, 0aff, 306166660a",
    "LENGTH, 0aff, 00020aff"
  })
  void framesLookOnTheWireAsTheirStandardsSay(Framing framing, String frame, String wire)
      throws Exception {
    assertThat(HEX.formatHex(format(framing).encode(HEX.parseHex(frame)))).isEqualTo(wire);
    assertThat(cut(format(framing), HEX.parseHex(wire), new Random(1)).frames)
        .containsExactly(frame);
  }

  @Test
  void kissTakesDataOfAnyPortAndNoCommand() {
    Receiver found =
        cut(format(Framing.KISS), HEX.parseHex("c05041c0c00120c0c00042c0"), new Random(1));

    assertThat(found.frames).containsExactly("41", "42");
    assertThat(found.skips).isZero();
  }

  @Test
  void whatIsNoPacketIsNotSent() {
    assertThatThrownBy(() -> format(Framing.CCSDS).encode("hello world".getBytes(UTF_8)))
        .hasMessageContaining("no CCSDS packet");
    assertThatThrownBy(() -> format(Framing.SYNC).encode(HEX.parseHex("1acffc1d000501")))
        .hasMessageContaining("length is wrong");
  }

  @Property(seed = SEED, tries = 20)
  void aGreetingBeforeTheFirstKissFrameIsNoise(@ForAll long seed) {
    // Its first letter would pass for the command of a data frame.
    byte[] stream = "Packet modem ready\r\n\300\0beacon\300".getBytes(StandardCharsets.ISO_8859_1);

    Receiver found = cut(format(Framing.KISS), stream, new Random(seed));

    assertThat(found.frames).containsExactly(HEX.formatHex("beacon".getBytes(UTF_8)));
    assertThat(found.skips).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"lf, 410a, 41 42 430d44", "crlf, 410d0a, 410a42", "cr, 410d, 410a42 0a43"})
  void aLineEndsAsLineEndSays(String lineEnd, String sent, String received) throws Exception {
    FrameFormat format = FrameFormat.of(Map.of("lineEnd", lineEnd)::get, Framing.LINE);

    assertThat(HEX.formatHex(format.encode(new byte[] {'A'}))).isEqualTo(sent);
    assertThat(HEX.formatHex(format.encode(HEX.parseHex(sent)))).isEqualTo(sent);
    assertThat(cut(format, "A\nB\r\nC\rD\n".getBytes(UTF_8), new Random(1)).frames)
        .containsExactly(received.split(" "));
  }

  @Test
  void onlyTheFirstMessageWithALineEndInsideIsWarnedOf() {
    List<String> said = new ArrayList<>();
    OutgoingFrames out =
        new OutgoingFrames(format(Framing.LINE), null, (why, count) -> said.add(why), said::add);

    out.encode("whole\n".getBytes(UTF_8), Instant.now());
    assertThat(said).isEmpty();
    for (int i = 0; i < 2; i++) {
      assertThat(out.encode("a\nb".getBytes(UTF_8), Instant.now()))
          .asString(UTF_8)
          .isEqualTo("a\nb\n");
    }
    assertThat(said).singleElement().asString().contains("several", "hex");
  }

  @ParameterizedTest
  @CsvSource({
    "LENGTH, 00024142, 02004142",
    "SYNC, 1acffc1d00024142, 1acffc1d02004142",
    "CCSDS, 0001c000000041, 0001c001020041"
  })
  void aWaitForAFarLongerFrameIsToldUntilItIsOver(Framing framing, String good, String damaged) {
    Receiver receiver =
        new Receiver(format(framing)).feed(HEX.parseHex(good + good), new Random(1));
    List<String> said = new ArrayList<>();
    assertThat(receiver.waits).isEmpty();

    receiver.feed(HEX.parseHex(damaged + good), new Random(1));
    assertThat(receiver.waits).hasSize(1);
    receiver.waits.get(0).warnUnlessOver(said::add);
    receiver.feed(new byte[512]).waits.get(0).warnUnlessOver(said::add);

    assertThat(said).singleElement().asString().contains("maxFrameSize");
  }
}
