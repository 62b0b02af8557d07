package dev.telestion.resolver.loading;

import dev.telestion.archives.Archive;

/** An archive that plans and running services share. The last to release it closes it. */
public final class SharedArchive {
  private final String request;
  private final Archive archive;
  private int holders = 1;

  /** The caller is its first holder. */
  public SharedArchive(String request, Archive archive) {
    this.request = request;
    this.archive = archive;
  }

  /** The same for all versions that one identifier leads to. It may hold secrets. */
  public String request() {
    return request;
  }

  public Archive get() {
    return archive;
  }

  public synchronized void retain() {
    if (holders == 0) {
      throw new IllegalStateException(archive.location() + " is no longer open");
    }
    holders++;
  }

  public synchronized void release() {
    if (--holders == 0) {
      archive.close();
    }
  }
}
