/** What the bundled services need of Vert.x's internals. */
@NullMarked
package dev.telestion.services.vertx;

import org.jspecify.annotations.NullMarked;
