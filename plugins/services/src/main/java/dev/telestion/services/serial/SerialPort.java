package dev.telestion.services.serial;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The name of a serial port, behind which devices come and go. For one thread. */
public final class SerialPort {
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
      throw new IOException("it is not plugged in, or has another name");
    }
    if (!Files.isReadable(path) || !Files.isWritable(path)) {
      throw new IOException(
          "permission denied. Add this user to the device's group, which is usually dialout ('sudo usermod -aG dialout USER'), and log in again");
    }
    Optional<String> holder = holders.of(path.toRealPath());
    if (holder.isPresent()) {
      throw new IOException(SerialDevice.HELD + " (process " + holder.get() + ")");
    }
    return new SerialDevice(path, settings);
  }
}
