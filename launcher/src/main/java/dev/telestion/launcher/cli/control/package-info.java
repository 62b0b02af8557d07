/** The commands that talk to a running launcher. */
@NullMarked
package dev.telestion.launcher.cli.control;

import org.jspecify.annotations.NullMarked;
