/** The commands that show, send and export messages. */
@NullMarked
package dev.telestion.launcher.cli.messages;

import org.jspecify.annotations.NullMarked;
