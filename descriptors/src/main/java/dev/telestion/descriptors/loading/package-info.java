/** Class loaders and their lifetimes. */
@NullMarked
package dev.telestion.descriptors.loading;

import org.jspecify.annotations.NullMarked;
