package dev.telestion.services.store;

import java.io.IOException;
import java.util.List;

/** Somewhere that entries are stored. Blocks. */
public interface EntrySink {
  /**
   * Stores the entries, but for the last ones if it refuses them for its size limit; returns their
   * number. After a failure it holds only whole entries, and can be given the rest again.
   */
  int store(List<StoredMessage> entries) throws IOException;

  /** How many entries it has stored in full, even after a failure. */
  long stored();

  /** For messages, such as "the recording in /data". */
  String describe();

  void close() throws IOException;
}
