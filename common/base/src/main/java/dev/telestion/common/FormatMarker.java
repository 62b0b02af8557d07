package dev.telestion.common;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The file {@code format}, which says in which version of its layout a folder is written. */
public record FormatMarker(String subject, int version) {
  private static final String NAME = "format";

  /** Refuses a newer layout. A missing or damaged marker counts as the first version. */
  public void check(Path folder) {
    int found = read(folder);
    if (found > version) {
      throw new BadInputException(
          "The "
              + subject
              + " "
              + folder
              + " has format version "
              + found
              + ", from a newer Telestion; this one reads version "
              + version
              + ".\nUpgrade Telestion, or use another folder.");
    }
  }

  /** Checks the folder and marks it, ahead of a change. */
  public void claim(Path folder) throws IOException {
    check(folder);
    if (read(folder) != version) {
      Folders.replace(folder.resolve(NAME), (version + "\n").getBytes(US_ASCII));
    }
  }

  private static int read(Path folder) {
    try (InputStream in = Files.newInputStream(folder.resolve(NAME))) {
      return Integer.parseInt(new String(in.readNBytes(16), US_ASCII).strip());
    } catch (IOException | NumberFormatException e) {
      return 0;
    }
  }
}
