/** Identifiers and descriptors, as data. */
@NullMarked
package dev.telestion.descriptors.model;

import org.jspecify.annotations.NullMarked;
