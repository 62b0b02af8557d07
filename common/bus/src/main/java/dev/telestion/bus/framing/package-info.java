/** How frames are told apart in a byte stream: one set for serial ports, TCP and programs. */
@NullMarked
package dev.telestion.bus.framing;

import org.jspecify.annotations.NullMarked;
