/** The SLF4J back end: one line format for all that runs, free of secrets. */
@NullMarked
package dev.telestion.launcher.log;

import org.jspecify.annotations.NullMarked;
