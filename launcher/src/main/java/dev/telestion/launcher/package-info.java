/** The telestion command. */
@NullMarked
package dev.telestion.launcher;

import org.jspecify.annotations.NullMarked;
