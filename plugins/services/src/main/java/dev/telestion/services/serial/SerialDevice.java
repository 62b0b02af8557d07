package dev.telestion.services.serial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/**
 * One opening of a serial device, until it is unplugged. One thread reads and closes it, and
 * another may write. No write ever waits, so the writer can always give up on a frame.
 */
public final class SerialDevice implements AutoCloseable {
  static final String HELD = "another program has it open";

  static final String BLOCKED =
      "a sandbox blocks it. Under systemd, add DeviceAllow=char-* rw with 'systemctl edit'";

  // From the kernel's asm-generic headers.
  private static final int O_RDWR = 0x2;
  private static final int O_NOCTTY = 0x100;
  private static final int O_NONBLOCK = 0x800;
  private static final int O_CLOEXEC = 0x80000;
  private static final int LOCK_EX = 2;
  private static final int LOCK_NB = 4;
  private static final short POLLIN = 1;
  private static final NativeLong TCFLSH = new NativeLong(0x540B);
  private static final NativeLong TCOFLUSH = new NativeLong(1);
  private static final NativeLong TIOCOUTQ = new NativeLong(0x5411);
  private static final NativeLong TIOCMGET = new NativeLong(0x5415);
  private static final NativeLong TIOCMBIS = new NativeLong(0x5416);
  private static final NativeLong TIOCMBIC = new NativeLong(0x5417);
  private static final int TIOCM_DTR = 0x2;
  private static final int TIOCM_RTS = 0x4;
  private static final int TIOCM_CTS = 0x20;

  private final Path path;
  private final Object identity;
  private final boolean obeysCts;
  private final int descriptor;

  /** An eventfd(2) that ends the reader's wait. */
  private final int alarm;

  /** The descriptor's number may then belong to another file. Guarded by this. */
  private boolean closed;

  SerialDevice(Path path, PortSettings settings) throws IOException {
    this.path = path;
    this.identity = identityOf(path);
    this.obeysCts = settings.flowControl() == PortSettings.FlowControl.RTSCTS;
    this.descriptor =
        Libc.open((path + "\0").getBytes(UTF_8), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
      int error = Libc.errno();
      throw new IOException(
          error == Libc.EBUSY
              ? HELD
              : error == Libc.EPERM ? BLOCKED : "it cannot be opened (error " + error + ")");
    }
    try {
      if (Libc.flock(descriptor, LOCK_EX | LOCK_NB) < 0) {
        throw new IOException(HELD);
      }
      // First, since the kernel has just raised both, and again, as some drivers do with a new
      // rate.
      setLines(settings);
      Termios.apply(descriptor, settings);
      setLines(settings);
      this.alarm = Libc.eventfd(0, O_CLOEXEC);
      if (alarm < 0) {
        throw new IOException("it cannot be opened (error " + Libc.errno() + ")");
      }
    } catch (IOException e) {
      Libc.close(descriptor);
      throw e;
    }
  }

  /** Returns 0 if nothing came in that time, or once {@link #endWaiting} has been called. */
  public int read(byte[] bytes, int millis) throws IOException {
    // Each entry has the descriptor, the events that are awaited, and those that have happened.
    ByteBuffer entries = ByteBuffer.allocate(16).order(ByteOrder.nativeOrder());
    entries.putInt(descriptor).putShort(POLLIN).putShort((short) 0).putInt(alarm).putShort(POLLIN);
    Libc.poll(entries.array(), new NativeLong(2), millis);
    if (entries.getShort(Integer.BYTES + Short.BYTES) != 0) {
      int length = Libc.read(descriptor, bytes, new NativeLong(bytes.length)).intValue();
      if (length > 0 || (length < 0 && isTemporary(Libc.errno()))) {
        return Math.max(0, length);
      }
    } else if (Files.exists(path) && identityOf(path).equals(identity)) {
      return 0;
    }
    throw new IOException("it was unplugged");
  }

  /** For any thread. */
  public synchronized void endWaiting() {
    if (!closed) {
      byte[] one =
          ByteBuffer.allocate(Long.BYTES).order(ByteOrder.nativeOrder()).putLong(1).array();
      var unused = Libc.write(alarm, one, new NativeLong(one.length));
    }
  }

  /** Returns how many bytes the system has taken, which is none while it is full or held back. */
  public synchronized int write(byte[] bytes) throws IOException {
    requireOpen();
    // A USB adapter would take them into its own memory, from where they cannot be taken back.
    int[] lines = {TIOCM_CTS};
    if (obeysCts && Libc.ioctl(descriptor, TIOCMGET, lines) == 0 && (lines[0] & TIOCM_CTS) == 0) {
      return 0;
    }
    int length = Libc.write(descriptor, bytes, new NativeLong(bytes.length)).intValue();
    if (length < 0 && !isTemporary(Libc.errno())) {
      throw new IOException("it was unplugged");
    }
    return Math.max(0, length);
  }

  /** The bytes that the system has yet to put on the line. */
  public synchronized int unsent() throws IOException {
    requireOpen();
    int[] count = {0};
    Libc.ioctl(descriptor, TIOCOUTQ, count);
    return count[0];
  }

  /** What has been received stays. */
  public synchronized void discardUnsent() throws IOException {
    if (unsent() > 0) {
      Libc.ioctl(descriptor, TCFLSH, TCOFLUSH);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      // The system would go on trying to send it, for half a minute.
      discardUnsent();
      closed = true;
      Libc.close(descriptor);
      Libc.close(alarm);
    }
  }

  /** A pseudo-terminal has no lines, and refuses. Under flow control, RTS is the driver's. */
  private void setLines(PortSettings settings) {
    Libc.ioctl(descriptor, settings.dtr() ? TIOCMBIS : TIOCMBIC, new int[] {TIOCM_DTR});
    if (!obeysCts) {
      Libc.ioctl(descriptor, settings.rts() ? TIOCMBIS : TIOCMBIC, new int[] {TIOCM_RTS});
    }
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException("it was closed");
    }
  }

  private static boolean isTemporary(int error) {
    return error == Libc.EAGAIN || error == Libc.EINTR;
  }

  private static Object identityOf(Path path) throws IOException {
    return requireNonNull(Files.readAttributes(path, BasicFileAttributes.class).fileKey());
  }
}
