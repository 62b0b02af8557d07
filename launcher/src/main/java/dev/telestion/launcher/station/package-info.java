/** A running launcher: wires the resolver, Vert.x, NATS and the operator to the supervisor. */
@NullMarked
package dev.telestion.launcher.station;

import org.jspecify.annotations.NullMarked;
