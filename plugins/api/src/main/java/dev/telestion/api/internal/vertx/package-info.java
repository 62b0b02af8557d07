/** The only package of the API that uses Vert.x's internals. */
@NullMarked
package dev.telestion.api.internal.vertx;

import org.jspecify.annotations.NullMarked;
