package dev.telestion.bus.framing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** A deframer, and what it has found. */
final class Receiver implements FrameSink {
  static final HexFormat HEX = HexFormat.of();

  final List<String> frames = new ArrayList<>();
  final List<LongWait> waits = new ArrayList<>();
  int skips;
  private final Deframer deframer;

  Receiver(FrameFormat format) {
    deframer = format.newDeframer(this);
  }

  /** Reads of a few bytes, as from a serial port, or of thousands. */
  Receiver feed(byte[] stream, Random random) {
    int longestRead = 1 + random.nextInt(random.nextBoolean() ? 5 : 3000);
    for (int at = 0; at < stream.length; ) {
      int length = Math.min(1 + random.nextInt(longestRead), stream.length - at);
      feed(Arrays.copyOfRange(stream, at, at + length));
      at += length;
    }
    return this;
  }

  Receiver feed(byte[] read) {
    deframer.feed(read, read.length);
    return this;
  }

  Receiver finish() {
    deframer.finish();
    return this;
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    frames.add(HEX.formatHex(bytes, offset, offset + length));
  }

  @Override
  public void skipped(String reason) {
    skips++;
  }

  @Override
  public void waits(LongWait wait) {
    waits.add(wait);
  }
}
