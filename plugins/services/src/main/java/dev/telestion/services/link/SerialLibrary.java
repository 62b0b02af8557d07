package dev.telestion.services.link;

import static java.util.Objects.requireNonNull;

import com.fazecast.jSerialComm.SerialPort;
import dev.telestion.common.Folders;
import dev.telestion.common.ServiceFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Loads jSerialComm's native library from a private folder. Left to itself, it would load whatever
 * lies under its name in a folder of /tmp that every user may write to.
 */
final class SerialLibrary {
  private static final String PATH_PROPERTY = "jSerialComm.library.path";
  private static final List<String> ARCHITECTURES =
      List.of("x86_64", "x86", "armv5", "armv6hf", "armv7hf", "armv8_64", "armv8_32", "ppc64le");

  private static boolean loaded;

  private SerialLibrary() {}

  /** Blocks. The spare folder serves if the temporary one is full or mounted noexec. */
  static synchronized void load(Path spare) throws IOException {
    if (loaded) {
      return;
    }
    String other =
        System.getenv().getOrDefault("CACHE_DIRECTORY", spare.toString()).split(":", -1)[0];
    Path parent =
        Stream.of(System.getProperty("java.io.tmpdir"), other)
            .map(Path::of)
            .filter(Folders::takesLibraries)
            .findFirst()
            .orElseThrow(
                () ->
                    new ServiceFailure(
                        "The serial library needs a folder that it can write to and run from. Neither the temporary folder nor DATA_DIR is one."));
    Path folder = Files.createTempDirectory(parent, "telestion-serial-");
    try {
      extract(folder);
      System.setProperty(PATH_PROPERTY, folder.toString());
      var unused = SerialPort.getVersion();
      loaded = true;
    } finally {
      System.clearProperty(PATH_PROPERTY);
      Folders.delete(folder);
    }
  }

  private static void extract(Path folder) throws IOException {
    for (String architecture : ARCHITECTURES) {
      String name = "Linux/" + architecture + "/libjSerialComm.so";
      try (InputStream in = SerialLibrary.class.getResourceAsStream("/" + name)) {
        Files.createDirectories(folder.resolve("Linux/" + architecture));
        Files.copy(requireNonNull(in), folder.resolve(name));
      }
    }
  }
}
