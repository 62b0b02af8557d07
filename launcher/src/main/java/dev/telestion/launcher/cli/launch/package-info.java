/** The commands that resolve an identifier: run, check, config, fetch, list and systemd. */
@NullMarked
package dev.telestion.launcher.cli.launch;

import org.jspecify.annotations.NullMarked;
