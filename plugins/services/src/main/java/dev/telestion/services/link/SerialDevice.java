package dev.telestion.services.link;

import static java.util.Objects.requireNonNull;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** One opening of a serial device, until it is unplugged. Every method blocks, but only briefly. */
final class SerialDevice implements AutoCloseable {
  private static final int READ_MILLIS = 200;
  private static final int BUSY = 16;
  private static final int LOCKED = 11;

  private final Path path;
  private final Object identity;
  private final SerialPort port;

  /** Throws with words for an operator. */
  SerialDevice(SerialLink.Config config) throws IOException {
    path = config.device();
    if (!Files.exists(path)) {
      throw new IOException("it is not plugged in, or has another name");
    }
    if (!Files.isReadable(path) || !Files.isWritable(path)) {
      throw new IOException(
          "permission denied. Add this user to the device's group, which is usually dialout ('sudo usermod -aG dialout USER'), and log in again");
    }
    identity = identityOf(path);
    try {
      port = SerialPort.getCommPort(path.toRealPath().toString());
    } catch (SerialPortInvalidPortException e) {
      throw new IOException("it is no serial port", e);
    }
    port.setComPortParameters(
        config.baud(),
        config.dataBits(),
        config.stopBits() == 2 ? SerialPort.TWO_STOP_BITS : SerialPort.ONE_STOP_BIT,
        parityOf(config.parity()));
    port.setFlowControl(flowControlOf(config.flowControl()));
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_MILLIS, 0);
    if (!port.openPort(0)) {
      int code = port.getLastErrorCode();
      throw new IOException(
          code == BUSY || code == LOCKED
              ? "another program has it open"
              : "it is no serial port, or refuses these settings (error " + code + ")");
    }
  }

  /** Returns 0 if nothing came for a moment. */
  int read(byte[] bytes) throws IOException {
    int length = port.readBytes(bytes, bytes.length);
    if (length < 0
        || (length == 0
            && (port.bytesAvailable() < 0
                || !Files.exists(path)
                || !identityOf(path).equals(identity)))) {
      throw new IOException("it was unplugged");
    }
    return length;
  }

  boolean write(byte[] bytes, int offset, int length) {
    return port.writeBytes(bytes, length, offset) == length;
  }

  /** The bytes that the system has yet to put on the line. */
  int unsent() {
    return port.bytesAwaitingWrite();
  }

  void discardUnsent() {
    port.flushIOBuffers();
  }

  @Override
  public void close() {
    port.closePort();
  }

  private static Object identityOf(Path path) throws IOException {
    return requireNonNull(Files.readAttributes(path, BasicFileAttributes.class).fileKey());
  }

  private static int parityOf(SerialLink.Parity parity) {
    return switch (parity) {
      case NONE -> SerialPort.NO_PARITY;
      case EVEN -> SerialPort.EVEN_PARITY;
      case ODD -> SerialPort.ODD_PARITY;
      case MARK -> SerialPort.MARK_PARITY;
      case SPACE -> SerialPort.SPACE_PARITY;
    };
  }

  private static int flowControlOf(SerialLink.FlowControl control) {
    return switch (control) {
      case NONE -> SerialPort.FLOW_CONTROL_DISABLED;
      case RTSCTS -> SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED;
      case XONXOFF ->
          SerialPort.FLOW_CONTROL_XONXOFF_IN_ENABLED | SerialPort.FLOW_CONTROL_XONXOFF_OUT_ENABLED;
    };
  }
}
