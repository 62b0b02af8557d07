/** The launcher's own process: its environment, its user and its end. */
@NullMarked
package dev.telestion.launcher.process;

import org.jspecify.annotations.NullMarked;
