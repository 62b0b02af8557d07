package dev.telestion.launcher.control;

import dev.telestion.common.Scratch;
import dev.telestion.launcher.process.ThisProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Where control sockets are when no {@code --control} is given. */
public final class SocketPlaces {
  /** The variable in which a member's program finds the socket of its own station. */
  public static final String OWN_STATION = "TELESTION_STATION_SOCKET";

  /** The parent of each systemd unit's runtime directory. */
  private static final Path UNITS = Path.of("/run/telestion");

  private static final String SUFFIX = ".sock";

  private final Map<String, String> environment;

  public SocketPlaces(Map<String, String> environment) {
    this.environment = environment;
  }

  /** Named by pid, since replicas share their {@code SERVICE_NAME}. */
  Path forThisProcess() throws IOException {
    Path folder = unitFolder();
    if (!Files.isWritable(folder)) {
      try {
        folder = Scratch.claim(userFolder());
      } catch (IOException fullOrForeign) {
        folder = Scratch.claim(memoryFolder());
      }
    }
    return folder.resolve(ProcessHandle.current().pid() + SUFFIX);
  }

  /** Every socket file that this user may see, stale ones included. */
  List<Path> all() {
    Set<Path> folders = new LinkedHashSet<>(List.of(unitFolder()));
    // cron gives no XDG_RUNTIME_DIR, and a login does, so each has to look where the other opens
    // one.
    List<Path> own = new ArrayList<>(List.of(userFolder(), spareFolder(), memoryFolder()));
    if (userFolder().equals(spareFolder())) {
      own.add(Path.of("/run/user/" + ThisProcess.userId(), "telestion"));
    }
    for (Path folder : own) {
      if (Scratch.isOwn(folder)) {
        folders.add(folder);
      }
    }
    folders.addAll(children(UNITS));
    List<Path> sockets = new ArrayList<>();
    for (Path folder : folders) {
      children(folder).stream()
          .filter(file -> file.toString().endsWith(SUFFIX))
          .forEach(sockets::add);
    }
    return sockets;
  }

  /** Removes a socket that does not answer, if the process that it is named after is gone. */
  static void removeIfOrphaned(Path socket) {
    String pid = String.valueOf(socket.getFileName()).replace(SUFFIX, "");
    if (pid.matches("\\d{1,9}") && ProcessHandle.of(Long.parseLong(pid)).isEmpty()) {
      boolean unused = socket.toFile().delete();
    }
  }

  /** Whether units run whose sockets this user cannot see. */
  public boolean hidesUnits() {
    return children(UNITS).stream().anyMatch(folder -> !Files.isReadable(folder));
  }

  // A shell inherits RUNTIME_DIRECTORY from whatever unit it runs in, so it counts only below ours.

  private Path unitFolder() {
    Path folder = Path.of(environment.getOrDefault("RUNTIME_DIRECTORY", "").split(":", -1)[0]);
    return folder.startsWith(UNITS) ? folder : UNITS.resolve("none");
  }

  private Path userFolder() {
    String runtime = environment.getOrDefault("XDG_RUNTIME_DIR", "");
    return runtime.startsWith("/") && Files.isWritable(Path.of(runtime))
        ? Path.of(runtime, "telestion")
        : spareFolder();
  }

  private static Path spareFolder() {
    // Not TMPDIR first, which cron and a login may set differently.
    return Path.of(
        Files.isWritable(Path.of("/tmp")) ? "/tmp" : System.getProperty("java.io.tmpdir"),
        "telestion-" + ThisProcess.userId());
  }

  private static Path memoryFolder() {
    return Path.of("/dev/shm", "telestion-" + ThisProcess.userId());
  }

  private static List<Path> children(Path folder) {
    File[] files = folder.toFile().listFiles();
    return files == null ? List.of() : List.of(files).stream().map(File::toPath).sorted().toList();
  }
}
