/** Gives {@code vertx.deployVerticle} every identifier, through the one resolver. */
@NullMarked
package dev.telestion.descriptors.factory;

import org.jspecify.annotations.NullMarked;
