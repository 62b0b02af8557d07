/** What all commands use: the process around them, their output, and shared options. */
@NullMarked
package dev.telestion.launcher.cli.common;

import org.jspecify.annotations.NullMarked;
