/** Archives that have passed the operator's trust rules. */
@NullMarked
package dev.telestion.descriptors.archive;

import org.jspecify.annotations.NullMarked;
