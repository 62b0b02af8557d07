/** Where descriptors and files are looked for. */
@NullMarked
package dev.telestion.descriptors.lookup;

import org.jspecify.annotations.NullMarked;
