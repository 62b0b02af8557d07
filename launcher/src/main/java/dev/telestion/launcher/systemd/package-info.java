/** Talks to systemd, and writes units for it. */
@NullMarked
package dev.telestion.launcher.systemd;

import org.jspecify.annotations.NullMarked;
