/** The connection between the launcher and a member's own JVM. */
@NullMarked
package dev.telestion.bus.wire;

import org.jspecify.annotations.NullMarked;
