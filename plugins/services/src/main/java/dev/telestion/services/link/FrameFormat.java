package dev.telestion.services.link;

import io.vertx.core.buffer.Buffer;
import java.util.Optional;

/** A framing with its settings. */
record FrameFormat(Framing framing, int lengthBytes, int maxFrameSize) {
  FrameFormat {
    if (lengthBytes < 1 || lengthBytes > 4) {
      throw new IllegalArgumentException("lengthBytes must be between 1 and 4");
    }
  }

  /** The frame as it goes on the wire; empty if its length does not fit the prefix. */
  Optional<Buffer> encode(Buffer frame) {
    int length = frame.length();
    return switch (framing) {
      case RAW, CCSDS -> Optional.of(frame);
      case LINE ->
          Optional.of(
              length > 0 && frame.getByte(length - 1) == '\n'
                  ? frame
                  : Buffer.buffer(length + 1).appendBuffer(frame).appendByte((byte) '\n'));
      case LENGTH -> {
        Buffer prefix = Buffer.buffer(4).appendInt(length).slice(4 - lengthBytes, 4);
        yield length >= 1L << (8 * lengthBytes)
            ? Optional.empty()
            : Optional.of(
                Buffer.buffer(lengthBytes + length).appendBuffer(prefix).appendBuffer(frame));
      }
    };
  }
}
