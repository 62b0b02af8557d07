package dev.telestion.services.serial;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether another program holds a port, without opening it. Linux raises DTR and RTS at
 * every opening, also at one that only tries a lock, and that would key the other program's
 * transmitter or reset its board.
 */
final class PortHolders {
  private static final Path PROCESSES = Path.of("/proc");

  private final Path lockFolder;

  /** The open file that showed a holder last time. Looking at it again spares a search. */
  private @Nullable Path lastSeen;

  /** In the folder, programs such as minicom leave a file for each port that they use. */
  PortHolders(Path lockFolder) {
    this.lockFolder = lockFolder;
  }

  /** The process id of a holder of the device, which is no link. */
  Optional<String> of(Path device) throws IOException {
    Optional<String> holder = byLock(device).or(() -> byLockFile(device));
    // A pseudo-terminal has no lines, and whoever made it usually keeps it open.
    return holder.isPresent() || device.startsWith("/dev/pts") ? holder : byOpenFile(device);
  }

  /** From lines such as {@code 1: FLOCK ADVISORY WRITE 812 00:05:96 0 EOF}; see proc_locks(5). */
  private static Optional<String> byLock(Path device) throws IOException {
    long disk = (Long) Files.getAttribute(device, "unix:dev");
    long major = (disk >> 8) & 0xfff;
    long minor = (disk & 0xff) | ((disk >> 12) & 0xfff00);
    String file = "%02x:%02x:%s".formatted(major, minor, Files.getAttribute(device, "unix:ino"));
    return read(PROCESSES.resolve("locks"))
        .lines()
        .map(line -> line.split(" +", -1))
        .filter(fields -> fields.length > 5 && fields[5].equals(file))
        .map(fields -> fields[4])
        .findFirst();
  }

  private Optional<String> byLockFile(Path device) {
    String process =
        read(lockFolder.resolve("LCK.." + device.getFileName())).strip().split("\\s", 2)[0];
    return process.matches("\\d+") && Files.exists(PROCESSES.resolve(process))
        ? Optional.of(process)
        : Optional.empty();
  }

  /** Many programs take no lock. This sees only those of the same user, unless that is root. */
  private Optional<String> byOpenFile(Path device) throws IOException {
    if (lastSeen == null || !leadsTo(lastSeen, device)) {
      lastSeen =
          Folders.list(PROCESSES).stream()
              .filter(process -> Character.isDigit(process.getFileName().toString().charAt(0)))
              .flatMap(PortHolders::openFilesOf)
              .filter(file -> leadsTo(file, device))
              .findFirst()
              .orElse(null);
    }
    return Optional.ofNullable(lastSeen).map(file -> file.getName(1).toString());
  }

  private static Stream<Path> openFilesOf(Path process) {
    try {
      return Folders.list(process.resolve("fd")).stream();
    } catch (IOException anotherUsers) {
      return Stream.empty();
    }
  }

  private static boolean leadsTo(Path openFile, Path device) {
    try {
      return Files.readSymbolicLink(openFile).equals(device);
    } catch (IOException closed) {
      return false;
    }
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), US_ASCII);
    } catch (IOException none) {
      return "";
    }
  }
}
