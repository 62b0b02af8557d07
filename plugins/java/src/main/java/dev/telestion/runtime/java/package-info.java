/** Compiles verticles from source. */
@NullMarked
package dev.telestion.runtime.java;

import org.jspecify.annotations.NullMarked;
