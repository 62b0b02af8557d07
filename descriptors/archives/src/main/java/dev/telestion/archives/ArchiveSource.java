package dev.telestion.archives;

import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import java.util.Optional;

/**
 * Hands out archives under the operator's trust rules. Safe for use by several threads; every
 * method blocks, so none may be called on an event loop. The caller closes what it gets.
 */
public interface ArchiveSource {
  /**
   * The current version.
   *
   * @throws FetchException if neither its host nor the cache has it
   * @throws RefusedException if it does not pass
   */
  Archive obtain(ArchiveLocation location);

  /** The last version that started from there, if it is kept and passes today. Makes no request. */
  Optional<Archive> lastStarted(ArchiveLocation location);
}
