/** Archives that have passed the operator's trust rules. */
@NullMarked
package dev.telestion.archives;

import org.jspecify.annotations.NullMarked;
