/** Starts Vert.x. The only package of the launcher that uses its internals. */
@NullMarked
package dev.telestion.launcher.vertx;

import org.jspecify.annotations.NullMarked;
