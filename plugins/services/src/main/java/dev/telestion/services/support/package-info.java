/** Small parts that several bundled services share. */
@NullMarked
package dev.telestion.services.support;

import org.jspecify.annotations.NullMarked;
