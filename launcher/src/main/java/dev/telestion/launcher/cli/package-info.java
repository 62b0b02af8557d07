/** The command line: a class per command. */
@NullMarked
package dev.telestion.launcher.cli;

import org.jspecify.annotations.NullMarked;
