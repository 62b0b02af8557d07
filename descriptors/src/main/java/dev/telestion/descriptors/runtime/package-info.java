/** The optional runtimes, which are loaded on first use. */
@NullMarked
package dev.telestion.descriptors.runtime;

import org.jspecify.annotations.NullMarked;
