/** What became of each version of an archive on this machine, and which one is to run. No I/O. */
@NullMarked
package dev.telestion.archives.releases;

import org.jspecify.annotations.NullMarked;
