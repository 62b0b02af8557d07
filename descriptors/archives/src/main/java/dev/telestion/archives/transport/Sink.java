package dev.telestion.archives.transport;

import java.io.IOException;

/** Takes a response's body, perhaps over several connections. */
public interface Sink {
  /** The bytes that it holds. */
  long size();

  /** What was passed to {@link #restart} before those bytes came. */
  Validators resumesWith();

  /** Drops all that it holds, for a body that starts at its first byte. */
  void restart(Validators resumesWith) throws IOException;

  void write(byte[] bytes, int length) throws IOException;
}
