package dev.telestion.services.serial;

import com.sun.jna.NativeLong;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Puts a port into raw mode with the given settings. The names and the layout are those of the
 * kernel's {@code struct termios2}, in {@code asm-generic/termbits.h}. Unlike the C library's
 * structure, that is the same on every processor we run on, and takes any baud rate.
 */
final class Termios {
  private static final NativeLong TCGETS2 = new NativeLong(0x802C542AL, /* unsigned= */ true);
  private static final NativeLong TCSETS2 = new NativeLong(0x402C542BL);

  private static final int SIZE = 44;
  private static final int INPUT_FLAGS = 0;
  private static final int OUTPUT_FLAGS = 4;
  private static final int CONTROL_FLAGS = 8;
  private static final int LOCAL_FLAGS = 12;
  private static final int CHARACTERS = 17;
  private static final int VTIME = CHARACTERS + 5;
  private static final int VMIN = CHARACTERS + 6;
  private static final int VSTART = CHARACTERS + 8;
  private static final int VSTOP = CHARACTERS + 9;
  private static final int INPUT_SPEED = 36;
  private static final int OUTPUT_SPEED = 40;

  private static final int IGNBRK = 0x1;
  private static final int IGNPAR = 0x4;
  private static final int INPCK = 0x10;
  private static final int ISTRIP = 0x20;
  private static final int IXON = 0x400;
  private static final int IXOFF = 0x1000;

  private static final int CS6 = 0x10;
  private static final int CSTOPB = 0x40;
  private static final int CREAD = 0x80;
  private static final int PARENB = 0x100;
  private static final int PARODD = 0x200;
  private static final int HUPCL = 0x400;
  private static final int CLOCAL = 0x800;
  private static final int BOTHER = 0x1000;
  private static final int CMSPAR = 0x40000000;
  private static final int CRTSCTS = 0x80000000;

  private static final byte XON = 0x11;
  private static final byte XOFF = 0x13;

  /** The rates with a code of their own, which count up from 1 and from {@link #BOTHER} + 1. */
  private static final List<Integer> LOW_RATES =
      List.of(50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400);

  private static final List<Integer> HIGH_RATES =
      List.of(
          57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000,
          2500000, 3000000, 3500000, 4000000);

  private Termios() {}

  static void apply(int descriptor, PortSettings settings) throws IOException {
    ByteBuffer termios = ByteBuffer.allocate(SIZE).order(ByteOrder.nativeOrder());
    if (Libc.ioctl(descriptor, TCGETS2, termios.array()) < 0) {
      throw new IOException("it is no serial port");
    }
    // Whether closing the port lowers its lines stays as the operator has set it with stty.
    int kept = termios.getInt(CONTROL_FLAGS) & HUPCL;
    termios
        .putInt(INPUT_FLAGS, inputFlags(settings))
        .putInt(OUTPUT_FLAGS, 0)
        .putInt(CONTROL_FLAGS, kept | controlFlags(settings))
        .putInt(LOCAL_FLAGS, 0)
        .put(VTIME, (byte) 0)
        .put(VMIN, (byte) 1)
        .put(VSTART, XON)
        .put(VSTOP, XOFF)
        .putInt(INPUT_SPEED, settings.baud())
        .putInt(OUTPUT_SPEED, settings.baud());
    if (Libc.ioctl(descriptor, TCSETS2, termios.array()) < 0) {
      throw new IOException("it refuses these settings (error " + Libc.errno() + ")");
    }
  }

  private static int inputFlags(PortSettings settings) {
    return IGNBRK
        | (settings.dataBits() < 8 ? ISTRIP : 0)
        | (settings.parity() == PortSettings.Parity.NONE ? 0 : INPCK | IGNPAR)
        | (settings.flowControl() == PortSettings.FlowControl.XONXOFF ? IXON | IXOFF : 0);
  }

  private static int controlFlags(PortSettings settings) {
    int parity =
        switch (settings.parity()) {
          case NONE -> 0;
          case EVEN -> PARENB;
          case ODD -> PARENB | PARODD;
          case MARK -> PARENB | CMSPAR | PARODD;
          case SPACE -> PARENB | CMSPAR;
        };
    return CREAD
        | CLOCAL
        | parity
        | rateCode(settings.baud())
        | ((settings.dataBits() - 5) * CS6)
        | (settings.stopBits() == 2 ? CSTOPB : 0)
        | (settings.flowControl() == PortSettings.FlowControl.RTSCTS ? CRTSCTS : 0);
  }

  /** {@link #BOTHER} alone says that the rate stands in the speed fields. */
  private static int rateCode(int baud) {
    return LOW_RATES.contains(baud)
        ? LOW_RATES.indexOf(baud) + 1
        : BOTHER + HIGH_RATES.indexOf(baud) + 1;
  }
}
