package dev.telestion.launcher.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.body.Times;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Folders;
import dev.telestion.common.FormatMarker;
import dev.telestion.config.JsonText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The history of a station, in {@code DATA_DIR/.telestion}. It is one JSON object on each line, in
 * two files of which the older is replaced when the newer is full. Lines are only ever appended, so
 * a crash can tear only the last, and replicas can share the folder. Every method blocks.
 */
public record HistoryFolder(Path folder) {
  private static final FormatMarker FORMAT = new FormatMarker("history", 1);
  private static final String NEWER = "history.jsonl";
  private static final String OLDER = "history.1.jsonl";

  /** Two of these stay within 10 MiB, with the folder's other files. */
  static final long LONGEST_FILE = (5 << 20) - (64 << 10);

  public static HistoryFolder in(Path dataDir) {
    return new HistoryFolder(dataDir.resolve(".telestion"));
  }

  public boolean exists() {
    return Files.isDirectory(folder);
  }

  void create() throws IOException {
    Files.createDirectories(folder);
    FORMAT.check(folder);
  }

  /** Appends the lines, and forces them to the disk. */
  void append(List<String> lines) throws IOException {
    create();
    Path file = folder.resolve(NEWER);
    try (FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      lock.lock();
      FORMAT.claim(folder);
      byte[] text = (String.join("\n", lines) + "\n").getBytes(UTF_8);
      if (Files.exists(file) && Files.size(file) + text.length >= LONGEST_FILE) {
        Files.move(file, folder.resolve(OLDER), StandardCopyOption.ATOMIC_MOVE);
      }
      try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
        out.seek(Math.max(0, out.length() - 1));
        if (out.length() > 0 && out.read() != '\n') {
          out.write('\n');
        }
        out.write(text);
        out.getFD().sync();
        if (out.length() == text.length) {
          Folders.flush(folder);
        }
      }
    }
  }

  /**
   * Hands over the events in the order in which they happened. Returns how many lines are damaged.
   */
  public int read(Consumer<Map<String, @Nullable Object>> events) throws IOException {
    FORMAT.check(folder);
    int damaged = 0;
    for (String name : List.of(OLDER, NEWER)) {
      try (BufferedReader in =
          new BufferedReader(
              new InputStreamReader(Files.newInputStream(folder.resolve(name)), UTF_8))) {
        for (String line; (line = in.readLine()) != null; ) {
          Map<String, @Nullable Object> event = parse(line);
          if (event != null) {
            events.accept(event);
          } else if (!line.isBlank()) {
            damaged++;
          }
        }
      } catch (NoSuchFileException none) {
        // Not that much has happened yet.
      }
    }
    return damaged;
  }

  private static @Nullable Map<String, @Nullable Object> parse(String line) {
    try {
      Map<String, @Nullable Object> event =
          JsonText.requireObject(JsonText.parse(line, NEWER), NEWER);
      var unused = Times.parse(String.valueOf(event.get("time")));
      return event;
    } catch (BadInputException | IllegalArgumentException torn) {
      return null;
    }
  }
}
