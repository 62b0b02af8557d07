/** From an identifier to something deployable. */
@NullMarked
package dev.telestion.descriptors;

import org.jspecify.annotations.NullMarked;
