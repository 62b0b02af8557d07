package dev.telestion.services.link;

import io.vertx.core.buffer.Buffer;
import java.util.function.Consumer;

/** Cuts one connection's bytes into frames, however the reads split or join them. */
final class Deframer {
  // CCSDS 133.0-B: the header's last two bytes hold the length of the data field, less one.
  private static final int CCSDS_HEADER = 6;

  private final FrameFormat format;
  private final Consumer<Buffer> frames;
  private final Runnable tooLong;
  private Buffer rest = Buffer.buffer(0);
  private boolean skippingLine;

  Deframer(FrameFormat format, Consumer<Buffer> frames, Runnable tooLong) {
    this.format = format;
    this.frames = frames;
    this.tooLong = tooLong;
  }

  /** Returns false once the frames' bounds can no longer be trusted. */
  boolean feed(Buffer read) {
    if (format.framing() == Framing.RAW) {
      frames.accept(read);
      return true;
    }
    int known = rest.length();
    Buffer bytes = known == 0 ? read : rest.appendBuffer(read);
    int used = format.framing() == Framing.LINE ? cutLines(bytes, known) : cutCounted(bytes);
    if (used < 0) {
      rest = Buffer.buffer(0);
    } else if (used > 0 || known == 0) {
      rest = Buffer.buffer(bytes.length() - used).appendBuffer(bytes, used, bytes.length() - used);
    }
    return used >= 0;
  }

  boolean holdsPartOfAFrame() {
    return rest.length() > 0;
  }

  private int cutLines(Buffer bytes, int searched) {
    int start = 0;
    for (int i = searched; i < bytes.length(); i++) {
      if (bytes.getByte(i) == '\n') {
        int end = i > start && bytes.getByte(i - 1) == '\r' ? i - 1 : i;
        if (skippingLine) {
          skippingLine = false;
        } else if (end - start > format.maxFrameSize()) {
          tooLong.run();
        } else {
          frames.accept(bytes.getBuffer(start, end));
        }
        start = i + 1;
      }
    }
    if (!skippingLine && bytes.length() - start - 1 > format.maxFrameSize()) {
      skippingLine = true;
      tooLong.run();
    }
    return skippingLine ? bytes.length() : start;
  }

  private int cutCounted(Buffer bytes) {
    boolean ccsds = format.framing() == Framing.CCSDS;
    int header = ccsds ? CCSDS_HEADER : format.lengthBytes();
    int start = 0;
    while (bytes.length() - start >= header) {
      long length =
          ccsds ? CCSDS_HEADER + bytes.getUnsignedShort(start + 4) + 1L : prefix(bytes, start);
      if (length > format.maxFrameSize()) {
        tooLong.run();
        return -1;
      }
      int from = ccsds ? start : start + header;
      if (bytes.length() - from < length) {
        break;
      }
      start = from + (int) length;
      frames.accept(bytes.slice(from, start));
    }
    return start;
  }

  private long prefix(Buffer bytes, int start) {
    long length = 0;
    for (int i = 0; i < format.lengthBytes(); i++) {
      length = length << 8 | bytes.getUnsignedByte(start + i);
    }
    return length;
  }
}
