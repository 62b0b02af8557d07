/** Resolves an identifier into an immutable plan. */
@NullMarked
package dev.telestion.descriptors.plan;

import org.jspecify.annotations.NullMarked;
