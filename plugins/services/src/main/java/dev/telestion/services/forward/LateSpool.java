package dev.telestion.services.forward;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Failures;
import dev.telestion.services.store.EntrySink;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A spool that is opened once the disk has room for its folder. Blocks; for one thread. */
final class LateSpool implements EntrySink {
  interface Opener {
    Spool open() throws IOException;
  }

  private final Path parent;
  private final Opener opener;
  private volatile @Nullable Spool spool;

  /** Throws for any failure to open it other than a full disk. */
  LateSpool(Path parent, Opener opener) throws IOException {
    this.parent = parent;
    this.opener = opener;
    try {
      spool = opener.open();
    } catch (IOException e) {
      if (!Failures.isDiskFull(e)) {
        throw e;
      }
    }
  }

  @Override
  public int store(List<StoredMessage> entries) throws IOException {
    if (spool == null) {
      spool = opener.open();
    }
    return requireNonNull(spool).store(entries);
  }

  List<Spool.Item> peek() throws IOException {
    return spool == null ? List.of() : spool.peek();
  }

  void confirm(Cursor after) throws IOException {
    requireNonNull(spool).confirm(after);
  }

  long size() {
    return spool == null ? 0 : spool.size();
  }

  @Override
  public long stored() {
    return spool == null ? 0 : spool.stored();
  }

  @Override
  public String describe() {
    return spool == null ? "a spool in " + parent : spool.describe();
  }

  @Override
  public void close() throws IOException {
    if (spool != null) {
      spool.close();
    }
  }
}
