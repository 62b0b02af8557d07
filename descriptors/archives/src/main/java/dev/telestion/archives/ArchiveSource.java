package dev.telestion.archives;

import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;

/**
 * Hands out archives under the operator's trust rules. Safe for use by several threads; every
 * method blocks, so none may be called on an event loop. The caller closes what it gets.
 */
public interface ArchiveSource {
  /**
   * The chosen version.
   *
   * @throws FetchException if neither its host nor the cache has it
   * @throws RefusedException if it does not pass
   */
  Archive obtain(ArchiveLocation location, ReleaseChoice choice);

  /**
   * Holds an open archive to today's trust, without a request.
   *
   * @throws RefusedException if it no longer passes
   */
  void recheck(Archive archive);

  /** The same, after asking the key server whether the signer's key has been revoked. */
  void recheckWithKeyServer(Archive archive);
}
