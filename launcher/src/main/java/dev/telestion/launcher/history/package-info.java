/** A station's events: on its bus, and in its history on the disk. */
@NullMarked
package dev.telestion.launcher.history;

import org.jspecify.annotations.NullMarked;
