/** Runs a member as a Vert.x deployment. The only package here that uses Vert.x's internals. */
@NullMarked
package dev.telestion.deploy.vertx;

import org.jspecify.annotations.NullMarked;
