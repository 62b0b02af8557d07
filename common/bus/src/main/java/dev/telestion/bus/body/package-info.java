/** Reads and writes messages as text: their fields, their times, and the lines of JSON. */
@NullMarked
package dev.telestion.bus.body;

import org.jspecify.annotations.NullMarked;
