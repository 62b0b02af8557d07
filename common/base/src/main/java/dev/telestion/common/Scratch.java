package dev.telestion.common;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds room for files that last no longer than the process. On a station with one file system the
 * temporary folder fills up with the recordings, so the folders in memory serve as well.
 */
public final class Scratch {
  /** Folders and small files take blocks too. */
  private static final long MARGIN = 64 << 10;

  private static final String SHARED_MEMORY = "/dev/shm";
  private static final FileAttribute<Set<PosixFilePermission>> PRIVATE =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));

  /** Makes something in a place, or throws if that place will not do. */
  public interface Attempt<T> {
    T in(Path place) throws IOException;
  }

  private Scratch() {}

  /** A new private folder with room for so many bytes. */
  public static Path folder(String prefix, long bytes) throws IOException {
    return first(bytes, place -> Files.createTempDirectory(place, prefix));
  }

  /** The same in a place from which programs and libraries can run. */
  public static Path executableFolder(String prefix, long bytes) throws IOException {
    return first(
        places(), bytes, place -> Files.createTempDirectory(requireExecutable(place), prefix));
  }

  /** Tries the places with so much room, and first those from which programs can run. */
  public static <T> T first(long bytes, Attempt<T> attempt) throws IOException {
    try {
      return first(places(), bytes, place -> attempt.in(requireExecutable(place)));
    } catch (IOException e) {
      return first(places(), bytes, attempt);
    }
  }

  private static List<Path> places() {
    return paths(
        System.getProperty("java.io.tmpdir"),
        System.getenv("CACHE_DIRECTORY"),
        System.getenv("XDG_RUNTIME_DIR"),
        SHARED_MEMORY,
        System.getenv("RUNTIME_DIRECTORY"));
  }

  /**
   * A new private folder for secrets and sockets, in memory if the environment names such a place.
   */
  public static Path runtimeFolder(Map<String, String> environment, String prefix, long bytes)
      throws IOException {
    List<Path> places =
        new ArrayList<>(
            paths(environment.get("RUNTIME_DIRECTORY"), environment.get("XDG_RUNTIME_DIR")));
    // A socket in there must stay within the 108 bytes that its address has room for.
    places.removeIf(place -> !place.isAbsolute() || place.toString().length() >= 60);
    places.addAll(paths(System.getProperty("java.io.tmpdir"), SHARED_MEMORY));
    // Its path marks a program's descendants, and grep would take it for two.
    places.removeIf(place -> place.toString().contains("\n"));
    return first(places, bytes, place -> Files.createTempDirectory(place.toAbsolutePath(), prefix));
  }

  /** Makes a folder whose name others can guess, unless another user has made it first. */
  public static Path claim(Path folder) throws IOException {
    if (!isOwn(Files.createDirectories(folder, PRIVATE))) {
      throw new IOException(folder + " belongs to another user");
    }
    return folder;
  }

  public static boolean isOwn(Path folder) {
    try {
      return Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)
          && Files.getAttribute(folder, "unix:uid").equals(userId());
    } catch (IOException e) {
      return false;
    }
  }

  public static int userId() {
    Path proc = Path.of("/proc/self");
    try {
      return (Integer)
          Files.getAttribute(
              Files.exists(proc) ? proc : Path.of(System.getProperty("user.home")), "unix:uid");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static boolean hasRoom(Path folder, long bytes) {
    File file = folder.toFile();
    // Some file systems report no size at all.
    return file.getUsableSpace() >= bytes + MARGIN || file.getTotalSpace() == 0;
  }

  private static <T> T first(List<Path> places, long bytes, Attempt<T> attempt) throws IOException {
    for (Path place : places) {
      try {
        if (Files.isDirectory(place) && hasRoom(place, bytes)) {
          return attempt.in(place);
        }
      } catch (IOException e) {
        // The next place may do.
      }
    }
    throw new IOException(
        "No space left for temporary files, or no right to write them, in "
            + places.stream().map(Path::toString).collect(Collectors.joining(", ")));
  }

  private static Path requireExecutable(Path place) throws IOException {
    Path probe = Files.createFile(Folders.draftOf(place.resolve("telestion")));
    try {
      if (!probe.toFile().setExecutable(true) || !Files.isExecutable(probe)) {
        throw new IOException(place + " is mounted noexec");
      }
      return place;
    } finally {
      Files.delete(probe);
    }
  }

  /** systemd's variables may hold several folders. */
  private static List<Path> paths(@Nullable String... values) {
    return Stream.of(values)
        .filter(value -> value != null && !value.isEmpty())
        .map(value -> Path.of(requireNonNull(value).split(":", -1)[0]))
        .toList();
  }
}
