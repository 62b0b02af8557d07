package dev.telestion.bus.framing;

/** Takes what a {@link Deframer} finds. */
public interface FrameSink {
  /** The bytes are valid only during the call. */
  void frame(byte[] bytes, int offset, int length);

  /** Called once for each stretch that is no frame. The reason is the same for all of a kind. */
  void skipped(String reason);

  /** Called once when such a wait begins. No further byte may come, so the sink needs a timer. */
  default void waits(LongWait wait) {}
}
