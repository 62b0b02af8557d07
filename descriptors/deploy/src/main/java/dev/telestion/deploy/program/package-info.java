/** Runs a member as a child process. */
@NullMarked
package dev.telestion.deploy.program;

import org.jspecify.annotations.NullMarked;
