package dev.telestion.services.serial;

import java.time.Duration;

/** How a serial port is set up. */
public record PortSettings(
    int baud,
    int dataBits,
    Parity parity,
    int stopBits,
    FlowControl flowControl,
    boolean dtr,
    boolean rts) {
  public enum Parity {
    NONE,
    EVEN,
    ODD,
    MARK,
    SPACE
  }

  public enum FlowControl {
    NONE,
    RTSCTS,
    XONXOFF
  }

  /** The time that so many bytes take on the line, at the most. */
  public Duration timeOf(int bytes) {
    return Duration.ofSeconds(12L * bytes).dividedBy(baud);
  }
}
