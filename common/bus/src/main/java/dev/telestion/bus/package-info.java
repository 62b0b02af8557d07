/** Messages, the queues in which they wait, and the dispatchers that fill those. */
@NullMarked
package dev.telestion.bus;

import org.jspecify.annotations.NullMarked;
