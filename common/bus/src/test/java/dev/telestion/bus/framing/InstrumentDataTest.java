package dev.telestion.bus.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * Payloads as instruments make them, which look like headers far more often than random bytes do.
 */
class InstrumentDataTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SEED = "23";

  enum Payload {
    ZEROS,
    ONES,
    COUNTERS,
    SMALL_READINGS,
    SIGNED_READINGS,
    TEXT,
    STORED_FRAMES,
    MARKERS
  }

  /** How a spacecraft fills in the sequence fields. */
  enum Sender {
    PROPER,
    SEGMENTS,
    NO_FLAGS,
    NEVER_COUNTS
  }

  /** Makes the frames of one stream, and keeps them for its dumps. */
  private static final class Instrument {
    final FrameFormat format;
    final List<String> sent = new ArrayList<>();
    private final Random random;
    private final Sender sender;
    private final int[] counts = new int[2048];
    private final ByteArrayOutputStream store = new ByteArrayOutputStream();
    private int dumped;

    Instrument(Framing framing, Sender sender, Random random) {
      this.random = random;
      this.sender = sender;
      Map<String, Object> settings =
          Map.of(
              "lengthBytes",
              2,
              "syncWord",
              random.nextBoolean() ? "EB90" : "0000",
              "lengthOffset",
              2,
              "lineEnd",
              List.of("lf", "crlf", "cr").get(random.nextInt(3)));
      this.format = FrameFormat.of(settings::get, framing);
      Arrays.fill(counts, random.nextBoolean() ? 0 : 16_380);
    }

    byte[] next(Payload kind, int apid, int size) throws Exception {
      byte[] body = payload(kind, size);
      int count = sender == Sender.NEVER_COUNTS ? 0 : counts[apid]++ % 16_384;
      int flags = sender == Sender.NO_FLAGS ? 0 : sender == Sender.SEGMENTS ? random.nextInt(4) : 3;
      byte[] frame =
          switch (format.framing()) {
            case CCSDS ->
                ByteBuffer.allocate(6 + size)
                    .putShort((short) apid)
                    .putShort((short) (flags << 14 | count))
                    .putShort((short) (size - 1))
                    .put(body)
                    .array();
            case SYNC ->
                ByteBuffer.allocate(4 + size)
                    .put(HEX.parseHex(format.syncWord()))
                    .putShort((short) size)
                    .put(body)
                    .array();
            case LINE ->
                new String(body, ISO_8859_1).replaceAll("[\r\n]", " ").getBytes(ISO_8859_1);
            default -> body;
          };
      sent.add(HEX.formatHex(frame));
      byte[] wire = format.encode(frame);
      store.writeBytes(wire);
      return wire;
    }

    private byte[] payload(Payload kind, int size) {
      ByteBuffer bytes = ByteBuffer.allocate(size + 16);
      byte[] stored = store.toByteArray();
      for (int i = 0; bytes.position() < size; i++) {
        switch (kind) {
          case ZEROS -> bytes.put((byte) 0);
          case ONES -> bytes.put((byte) 0xff);
          case COUNTERS -> bytes.putShort((short) (sent.size() + i));
          case SMALL_READINGS -> bytes.putShort((short) random.nextInt(20));
          case SIGNED_READINGS -> bytes.putShort((short) random.nextInt(-10, 10));
          case TEXT -> bytes.put(("T=" + random.nextInt(300) + "K\r\n").getBytes(UTF_8));
          // A dump goes on where the last one has ended, in the middle of a stored frame.
          case STORED_FRAMES -> bytes.put(dumped < stored.length ? stored[dumped++] : 0);
          case MARKERS ->
              bytes.put(
                  HEX.parseHex(
                      List.of("eb900002", "c0", "dbdc", "0d0a", "00").get(random.nextInt(5))));
        }
      }
      return Arrays.copyOf(bytes.array(), size);
    }
  }

  @Property(seed = SEED, tries = 4000)
  void aFlawlessStreamIsCutExactlyAndWithoutDelay(
      @ForAll Framing framing, @ForAll Payload payload, @ForAll Sender sender, @ForAll long seed)
      throws Exception {
    Assume.that(framing != Framing.RAW);
    assertExact(framing, payload, sender, new Random(seed));
  }

  @Property(seed = SEED, tries = 4000)
  void soIsOneOfCcsdsPackets(@ForAll Payload payload, @ForAll Sender sender, @ForAll long seed)
      throws Exception {
    assertExact(Framing.CCSDS, payload, sender, new Random(seed));
  }

  private static void assertExact(Framing framing, Payload usual, Sender sender, Random random)
      throws Exception {
    Instrument instrument = new Instrument(framing, sender, random);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    int apids = random.nextBoolean() ? 4 : 2000;
    for (int i = 0; i < 30; i++) {
      Payload kind =
          random.nextInt(4) > 0 ? usual : Payload.values()[random.nextInt(Payload.values().length)];
      stream.writeBytes(
          instrument.next(
              kind,
              1 + random.nextInt(apids),
              1 + random.nextInt(random.nextBoolean() ? 12 : 300)));
    }

    Receiver found = new Receiver(instrument.format).feed(stream.toByteArray(), random);

    assertThat(found.frames).isEqualTo(instrument.sent);
    assertThat(found.finish().frames).isEqualTo(instrument.sent);
    assertThat(found.skips).isZero();
  }

  @Property(seed = SEED, tries = 2000)
  void aCutPacketCostsAtMostTheNextOneToo(@ForAll Payload payload, @ForAll long seed)
      throws Exception {
    Assume.that(payload != Payload.STORED_FRAMES);
    Random random = new Random(seed);
    Instrument instrument = new Instrument(Framing.CCSDS, Sender.PROPER, random);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    for (int i = 0; i < 40; i++) {
      byte[] packet = instrument.next(payload, 1 + i % 4, 64);
      stream.write(packet, 0, i == 10 ? 6 + random.nextInt(64) : packet.length);
    }

    Receiver found = new Receiver(instrument.format).feed(stream.toByteArray(), random);

    assertThat(found.frames.subList(0, 10)).isEqualTo(instrument.sent.subList(0, 10));
    assertThat(found.frames).endsWith(instrument.sent.subList(12, 40).toArray(new String[0]));
    assertThat(found.frames).hasSizeLessThanOrEqualTo(40);
    assertThat(found.skips).isEqualTo(1);
  }

  @Property(seed = SEED, tries = 1000)
  void aStreamThatIsJoinedInMidPacketResynchronises(
      @ForAll Payload payload, @ForAll Sender sender, @ForAll long seed) throws Exception {
    Assume.that(payload != Payload.STORED_FRAMES && sender != Sender.SEGMENTS);
    Random random = new Random(seed);
    Instrument instrument = new Instrument(Framing.CCSDS, sender, random);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    stream.write(0xff);
    for (int i = 0; i < 60; i++) {
      byte[] packet = instrument.next(payload, 0x64 + i % 3, 64);
      int from = i == 0 ? 6 + random.nextInt(64) : 0;
      stream.write(packet, from, packet.length - from);
    }

    Receiver found = new Receiver(instrument.format).feed(stream.toByteArray(), random).finish();

    assertThat(found.skips).isPositive();
    assertThat(found.frames).endsWith(instrument.sent.subList(30, 60).toArray(new String[0]));
  }
}
