package dev.telestion.archives.releases;

/** What can happen to a version of an archive. */
public enum ReleaseEvent {
  /** A launcher is about to run its code. */
  ATTEMPTED,
  STARTED,
  /** The launcher has stopped running it in an orderly way. */
  STOPPED,
  PROVEN,
  FAILED,
  ROLLED_BACK,
  /** The earlier version does not work either, so this one's failure says nothing about it. */
  INCONCLUSIVE,
  /** The operator has asked for another try. */
  RETRIED
}
