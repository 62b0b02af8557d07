package dev.telestion.services.serial;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Optional;

/** The name of a serial port, behind which devices come and go. For one thread. */
public final class SerialPort {
  private static final boolean IS_IN_UNIT = System.getenv("NOTIFY_SOCKET") != null;

  private final Path path;
  private final PortSettings settings;
  private final PortHolders holders = new PortHolders(Path.of("/var/lock"));

  /**
   * Blocks while it loads the native library.
   *
   * @param spareFolder takes that library if the temporary folder cannot
   */
  public SerialPort(Path path, PortSettings settings, Path spareFolder) throws IOException {
    this.path = path;
    this.settings = settings;
    Libc.load(spareFolder);
  }

  /** Throws with words for an operator. */
  public SerialDevice open() throws IOException {
    if (!Files.exists(path)) {
      throw new IOException(
          isHidden()
              ? "the unit's sandbox hides all devices. Set PrivateDevices=no and DeviceAllow=char-* rw with 'systemctl edit', or write the unit anew"
              : "it is not plugged in, or has another name");
    }
    try {
      path.getFileSystem().provider().checkAccess(path, AccessMode.READ, AccessMode.WRITE);
    } catch (AccessDeniedException e) {
      String group = Files.readAttributes(path, PosixFileAttributes.class).group().getName();
      throw new IOException(
          IS_IN_UNIT
              ? "permission denied. Add SupplementaryGroups="
                  + group
                  + " with 'systemctl edit', or give the device to the group dialout with a udev rule"
              : "permission denied. Add this user to the device's group, which is usually dialout ('sudo usermod -aG dialout USER'), and log in again",
          e);
    } catch (FileSystemException e) {
      if (String.valueOf(e.getReason()).contains("not permitted")) {
        throw new IOException(SerialDevice.BLOCKED, e);
      }
    }
    Optional<String> holder = holders.of(path.toRealPath());
    if (holder.isPresent()) {
      throw new IOException(SerialDevice.HELD + " (process " + holder.get() + ")");
    }
    return new SerialDevice(path, settings);
  }

  /** With PrivateDevices=yes, /dev is a tmpfs of the unit's own and not the kernel's devtmpfs. */
  private boolean isHidden() throws IOException {
    return IS_IN_UNIT
        && path.startsWith("/dev")
        && !path.startsWith("/dev/pts")
        && !path.startsWith("/dev/shm")
        && Files.getFileStore(Path.of("/dev")).type().equals("tmpfs");
  }
}
