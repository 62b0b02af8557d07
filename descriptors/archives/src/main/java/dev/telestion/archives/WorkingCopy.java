package dev.telestion.archives;

import java.nio.file.Path;

/**
 * An archive's content for one run of a program.
 *
 * @param giveBack lets a later run have the folder, once it has been cleaned
 */
public record WorkingCopy(Path folder, Runnable giveBack) implements AutoCloseable {
  @Override
  public void close() {
    giveBack.run();
  }
}
