/** Class loaders and their lifetimes. */
@NullMarked
package dev.telestion.resolver.loading;

import org.jspecify.annotations.NullMarked;
