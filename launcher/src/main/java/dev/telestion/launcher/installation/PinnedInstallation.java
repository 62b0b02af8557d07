package dev.telestion.launcher.installation;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.Scratch;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.resolver.loading.LauncherResources;
import dev.telestion.resolver.lookup.FileStamps;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Holds the installation's files open, so that a launcher goes on with its own version of the
 * runtimes and of a member's process after a package upgrade has replaced them.
 */
public final class PinnedInstallation {
  private static final Map<Path, FileChannel> OPEN = new HashMap<>();
  private static final Map<Path, String> STAMPS = new HashMap<>();
  private static @Nullable Path copy;

  private PinnedInstallation() {}

  public static void pinInBackground() {
    Threads.start("pin", PinnedInstallation::pin);
  }

  /** The installation as it was at the start: itself, or a copy once it has changed. Blocks. */
  public static synchronized Path folder() {
    if (copy == null
        && STAMPS.entrySet().stream()
            .anyMatch(file -> !FileStamps.of(file.getKey()).equals(file.getValue()))) {
      LoggerFactory.getLogger(PinnedInstallation.class)
          .warn(
              "Telestion has been upgraded or removed. This launcher keeps its version until it is restarted.");
      try {
        copy = restore();
      } catch (IOException e) {
        throw new StartException(
            "Telestion has been upgraded, and this launcher cannot keep its own files: "
                + Failures.reason(e)
                + ". Restart it.",
            e);
      }
    }
    return copy == null ? ThisProcess.installation() : copy;
  }

  private static synchronized void pin() {
    Path home = ThisProcess.installation();
    try {
      LauncherResources.pin();
      List<Path> files =
          new ArrayList<>(
              List.of(
                  home.resolve("bin/telestion"),
                  home.resolve("libexec/jvm.sh"),
                  home.resolve("lib/java.security"),
                  home.resolve("lib/telestion.jar")));
      for (Path runtime : Folders.list(home.resolve("lib/runtimes"))) {
        files.addAll(Folders.list(runtime));
      }
      for (Path file : files) {
        OPEN.put(file, FileChannel.open(file));
        STAMPS.put(file, FileStamps.of(file));
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(PinnedInstallation.class)
          .debug("Cannot hold the installation open", e);
    }
  }

  private static Path restore() throws IOException {
    long size = 0;
    for (FileChannel file : OPEN.values()) {
      size += file.size();
    }
    Path folder = Scratch.folder("telestion-pinned", size);
    Runtime.getRuntime()
        .addShutdownHook(
            Threads.daemon(
                "unpin",
                () -> {
                  try {
                    Folders.delete(folder);
                  } catch (IOException e) {
                    // It lies in the temporary folder.
                  }
                }));
    for (Map.Entry<Path, FileChannel> file : OPEN.entrySet()) {
      Path target = folder.resolve(ThisProcess.installation().relativize(file.getKey()));
      Files.createDirectories(requireNonNull(target.getParent()));
      Files.copy(Channels.newInputStream(file.getValue().position(0)), target);
    }
    return folder;
  }
}
