/** What the links need of Vert.x's internals. */
@NullMarked
package dev.telestion.services.link.vertx;

import org.jspecify.annotations.NullMarked;
