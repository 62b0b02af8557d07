/** Where descriptors and files are looked for. */
@NullMarked
package dev.telestion.resolver.lookup;

import org.jspecify.annotations.NullMarked;
