package dev.telestion.services.store;

import java.io.IOException;
import java.util.List;

/** Somewhere that entries are stored. Blocks. */
public interface EntrySink {
  /** Stores the entries, but for those that it refuses for want of room; returns their number. */
  int store(List<StoredMessage> entries) throws IOException;

  /** How many entries it has stored in full, even after a failure. */
  long stored();

  /** For messages, such as "the recording in /data". */
  String describe();

  void close() throws IOException;
}
