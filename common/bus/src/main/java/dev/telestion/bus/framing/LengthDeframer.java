package dev.telestion.bus.framing;

/** Nothing marks a frame's start, so after noise it can only look for a length within the limit. */
final class LengthDeframer extends Deframer {
  private final String tooLong = tooLong();

  LengthDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
  }

  @Override
  void cut() {
    int prefix = format.lengthBytes();
    while (end - position >= prefix) {
      long length = format.readLength(buffer, position);
      if (length > format.maxFrameSize()) {
        skip(1, tooLong);
      } else if (end - position - prefix < length) {
        await(length);
        return;
      } else {
        emit(position + prefix, (int) length);
        position += prefix + (int) length;
      }
    }
  }
}
