/** Resolves an identifier into an immutable plan. */
@NullMarked
package dev.telestion.resolver.plan;

import org.jspecify.annotations.NullMarked;
