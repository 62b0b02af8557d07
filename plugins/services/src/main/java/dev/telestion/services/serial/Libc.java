package dev.telestion.services.serial;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import dev.telestion.common.Folders;
import dev.telestion.common.Scratch;
import dev.telestion.common.ServiceFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The few system calls that a serial port needs. A failed one returns -1, and sets {@link #errno}.
 */
final class Libc {
  static final int EPERM = 1;
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EBUSY = 16;

  /** The processors on which Linux gives the constants of this package these values. */
  private static final String PROCESSORS = "amd64|x86.*|i.86|arm.*|aarch64|riscv64";

  private static final String FOLDER_PROPERTY = "jna.tmpdir";

  private static final long LIBRARY_BYTES = 512 << 10;

  private static boolean loaded;

  private Libc() {}

  static native int open(byte[] path, int flags);

  static native int close(int descriptor);

  static native int eventfd(int count, int flags);

  static native int flock(int descriptor, int operation);

  static native NativeLong read(int descriptor, byte[] bytes, NativeLong length);

  static native NativeLong write(int descriptor, byte[] bytes, NativeLong length);

  static native int poll(byte[] descriptors, NativeLong count, int millis);

  static native int ioctl(int descriptor, NativeLong request, byte[] structure);

  static native int ioctl(int descriptor, NativeLong request, int[] number);

  static native int ioctl(int descriptor, NativeLong request, NativeLong value);

  static int errno() {
    return Native.getLastError();
  }

  /**
   * Has JNA unpack its own library into a private folder, so that it touches no other file. Blocks.
   *
   * @param spare serves if all temporary folders are full or mounted noexec
   */
  static synchronized void load(Path spare) throws IOException {
    if (loaded) {
      return;
    }
    if (!System.getProperty("os.name").equals("Linux")
        || !System.getProperty("os.arch").matches(PROCESSORS)) {
      throw new ServiceFailure(
          "Serial ports work on Linux, on x86, ARM and RISC-V. Elsewhere, let socat or ser2net carry the port to telestion.tcp.");
    }
    Path folder = folderForLibrary(spare);
    String usual = System.setProperty(FOLDER_PROPERTY, folder.toString());
    try {
      Native.register(Libc.class, NativeLibrary.getProcess());
      loaded = true;
    } finally {
      if (usual == null) {
        System.clearProperty(FOLDER_PROPERTY);
      } else {
        System.setProperty(FOLDER_PROPERTY, usual);
      }
      Folders.delete(folder);
    }
  }

  private static Path folderForLibrary(Path spare) throws IOException {
    try {
      return Scratch.executableFolder("telestion-serial-", LIBRARY_BYTES);
    } catch (IOException e) {
      return Files.createTempDirectory(spare, "telestion-serial-");
    }
  }
}
