/** Starts and stops the members of a plan, as verticles or child processes. */
@NullMarked
package dev.telestion.deploy;

import org.jspecify.annotations.NullMarked;
