/** What HTTP clients need of Vert.x's internals. */
@NullMarked
package dev.telestion.common.vertx;

import org.jspecify.annotations.NullMarked;
