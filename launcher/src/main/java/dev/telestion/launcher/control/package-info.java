/** The owner-only Unix socket over which a running launcher is controlled. */
@NullMarked
package dev.telestion.launcher.control;

import org.jspecify.annotations.NullMarked;
