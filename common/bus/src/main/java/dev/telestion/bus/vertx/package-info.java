/** The only package of the bus that uses Vert.x's internals. */
@NullMarked
package dev.telestion.bus.vertx;

import org.jspecify.annotations.NullMarked;
