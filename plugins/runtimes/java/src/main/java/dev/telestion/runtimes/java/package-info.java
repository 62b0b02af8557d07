/** Compiles verticles from source. */
@NullMarked
package dev.telestion.runtimes.java;

import org.jspecify.annotations.NullMarked;
