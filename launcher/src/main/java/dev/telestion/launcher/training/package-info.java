/** A rehearsal of the common starts, from which the class-data archive learns its classes. */
@NullMarked
package dev.telestion.launcher.training;

import org.jspecify.annotations.NullMarked;
