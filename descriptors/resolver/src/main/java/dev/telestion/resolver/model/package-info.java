/** Identifiers and descriptors, as data. */
@NullMarked
package dev.telestion.resolver.model;

import org.jspecify.annotations.NullMarked;
