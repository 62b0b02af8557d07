package dev.telestion.bus.framing;

final class RawDeframer extends Deframer {
  RawDeframer(FrameFormat format, FrameSink sink) {
    super(format, sink);
  }

  @Override
  void cut() {
    while (position < end) {
      int length = Math.min(end - position, format.maxFrameSize());
      emit(position, length);
      position += length;
    }
  }
}
