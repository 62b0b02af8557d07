/** Writes the project of a new service. */
@NullMarked
package dev.telestion.launcher.scaffold;

import org.jspecify.annotations.NullMarked;
