/** Runs scripts on Rhino. */
@NullMarked
package dev.telestion.runtime.javascript;

import org.jspecify.annotations.NullMarked;
