/** All that this module takes from Vert.x's internals. */
@NullMarked
package dev.telestion.archives.vertx;

import org.jspecify.annotations.NullMarked;
