package dev.telestion.archives;

import dev.telestion.archives.transport.TransportSettings;
import dev.telestion.archives.trust.TrustSettings;
import java.nio.file.Path;

/** All that the operator has said about archives. Making one loads no cryptography or HTTP. */
public record ArchiveSettings(
    TrustSettings trust,
    TransportSettings transport,
    Path cacheDir,
    boolean offline,
    long maxArchiveSize) {

  public ArchiveSettings withoutRequests() {
    return new ArchiveSettings(trust, transport, cacheDir, /* offline= */ true, maxArchiveSize);
  }
}
