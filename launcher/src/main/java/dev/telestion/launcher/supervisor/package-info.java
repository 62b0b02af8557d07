/** The state machine that keeps a plan running. It lives on one thread and does no I/O. */
@NullMarked
package dev.telestion.launcher.supervisor;

import org.jspecify.annotations.NullMarked;
