/** Durable changes to folders that others read at the same time. */
@NullMarked
package dev.telestion.descriptors.storage;

import org.jspecify.annotations.NullMarked;
