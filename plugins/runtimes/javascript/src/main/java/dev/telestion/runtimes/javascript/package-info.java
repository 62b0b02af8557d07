/** Runs scripts on Rhino. */
@NullMarked
package dev.telestion.runtimes.javascript;

import org.jspecify.annotations.NullMarked;
