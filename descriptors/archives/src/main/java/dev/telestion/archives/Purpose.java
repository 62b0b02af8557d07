package dev.telestion.archives;

/** What a file is obtained for. */
enum Purpose {
  /** To be run: it must be a zip file. */
  ARCHIVE,
  /** To be read, under the same trust rules. */
  FILE,
  /** Only to report on: nothing is remembered, and no cached copy stands in. */
  INSPECTION
}
