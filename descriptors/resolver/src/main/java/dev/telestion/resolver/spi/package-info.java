/** The optional runtimes, which are loaded on first use. */
@NullMarked
package dev.telestion.resolver.spi;

import org.jspecify.annotations.NullMarked;
