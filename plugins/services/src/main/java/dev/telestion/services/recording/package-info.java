/** Recording what passes on the bus, and playing it back. */
@NullMarked
package dev.telestion.services.recording;

import org.jspecify.annotations.NullMarked;
