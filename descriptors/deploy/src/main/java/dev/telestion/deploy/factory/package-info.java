/** Gives {@code vertx.deployVerticle} every identifier, through the one resolver. */
@NullMarked
package dev.telestion.deploy.factory;

import org.jspecify.annotations.NullMarked;
